Print MM.ErrLine
On Error Ignore
x = Inner()
Print MM.ErrLine
Dim a%(1), b%(2)
a%() = b%()
Print MM.ErrLine
On Error Clear
Print MM.ErrLine
If 0 Then
ElseIf 1 / 0 Then
EndIf
Print MM.ErrLine
Function Inner()
  Error "own"
End Function
