' CALL's string and the arguments after it make one call.
Sub Add total, amount
  Inc total, amount
End Sub
Function Twice%(n)
  Twice% = 2 * n
End Function
Sub Work
  Local sum, k
  For k = 1 To 30
    Call "Add sum, k"
    Call "Add(sum, 1)", 1000
    Call "Add sum,", Twice%(k)
    Call "Add()", sum, 1000
    sum = sum + Call("Twice%(k)") + Call("Twice%", 1)
  Next
  Print sum
End Sub
Work
On Error Skip
Call "Add 1", 2
Print MM.ErrMsg$
On Error Skip
Call "Add 1, 2, 3"
Print MM.ErrMsg$
again$ = "Twice%(Call(again$))"
On Error Skip
Print Call(again$)
Print MM.ErrMsg$
