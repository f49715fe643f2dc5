Type Unused
  z As Float
End Type
Type Inner
  v(2) As Integer
End Type
Type Outer
  part As Inner
End Type
Dim o As Outer
If MM.CmdLine$ = "" Then
  o.part.v(2) = 6 : score = 42
  Save Context
  Run "context_reader.inc"
EndIf
Load Context
Print score
Save Context
Run "context_stranger.inc"
