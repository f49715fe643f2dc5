' The handler's changes show in the very next statement, in every tier.
Dim Integer count, i, wrong, total
Interrupt Tally
For i = 1 To 6000
  Interrupt
  If count <> i Then Inc wrong
Next
For i = 1 To 6000
  Inc total, count + Raised(i) - count
Next
Print count; wrong; total
Sub Tally
  Inc count
End Sub
Function Raised(n As Integer) As Integer
  If n Mod 2 Then Interrupt
End Function
