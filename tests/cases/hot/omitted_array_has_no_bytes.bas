' An array parameter that is left out has no first element to reach.
Type Pair
  k As Integer
  s As String
End Type
Dim failures
For i = 1 To 300 : Reach : Next
Print failures, MM.Flags
Sub Reach(a$(), p() As Pair)
  On Error Skip : Poke Var a$(), 67, 31
  Tally
  On Error Skip : Poke Var p().s, 3, 31
  Tally
  On Error Skip : x = Peek(Var a$(), 0)
  Tally
  On Error Skip : x = Peek(VarAddr a$())
  Tally
End Sub
Sub Tally
  If MM.ErrNo Then Inc failures
  On Error Clear
End Sub
