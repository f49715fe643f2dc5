Dim k(13) = (2, 10, 0, 0.02, -100, 100, -5, 5, 0.01, 0, 0, 0, 0, 0), steps
Sub Control
  Print Math(PID 1, 10, steps)
  Inc steps
  If steps = 3 Then Math PID Stop 1
End Sub
Math PID Init 1, k(), Control
On Error Skip : Print Math(PID 1, 0, 0)
Print MM.ErrMsg$
Math PID Start 1
Do : Pause 1 : Loop Until steps = 3
Print k(9); k(13)
