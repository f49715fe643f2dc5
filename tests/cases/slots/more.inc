Function Sum%(n%)
  Local i%
  For i% = 1 To n%
    If i% And 1 Then
      Continue For
    Else
      Inc Sum%, i%
    EndIf
  Next
End Function
Sub CallBack
  Own
End Sub
Print "more"
