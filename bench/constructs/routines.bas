Sub AddUp(n%)
  Inc gotint%, n%
End Sub

Function Twice%(n%)
  Twice% = 2 * n%
End Function

Sub WithLocals(n%)
  Local a%, b$, c(3)
  c(n%) = 1
  Inc gotfloat!, c(1) + a% + Len(b$)
End Sub

Sub WithConstant(n%)
  Const scale% = 3
  Inc gotint%, scale% * n%
End Sub

Sub WithStatic(n%)
  Static sum%
  Inc sum%, n%
End Sub

Sub LeaveEarly(n%)
  If n% Then Exit Sub
  Inc gotint%
End Sub

First: Inc gotint% : Return
Second: Inc gotint%, 2 : Return
Numbers: Data 1, 2, 3, 4
