' A FUNCTION among POKE VAR's arguments moves the array, so that its old bytes are out of reach.
Dim a%(9), failures
On Error Ignore
For i = 1 To 200
  Poke Var a%(), 40, Moved%()
  If MM.ErrNo Then Inc failures
  On Error Clear
Next
Print failures
Function Moved%()
  ReDim Preserve a%(12)
End Function
