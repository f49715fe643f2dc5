On Error Ignore
SetTick 1, Tick
Do : Loop Until seen
x = 1 / 0
Print "ignored"; MM.ErrLine
SetTick 1, Failing
Do : Loop
Sub Tick
  SetTick 0, Tick
  On Error Abort
  seen = 1
End Sub
Sub Failing
  x = 1 / 0
End Sub
