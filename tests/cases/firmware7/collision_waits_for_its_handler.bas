Option Console Serial
Sprite Read 1, 0, 0, 8, 8 : Sprite Copy 1, 2, 1
Sprite Show 1, 10, 10, 1 : Sprite Show 2, 50, 50, 1
Sprite Interrupt Hit
SetTick 1, Shove
Do : Pause 1 : Loop Until shoved
Pause 5
Sub Shove
  SetTick 0, 0
  Sprite Next 1, 48, 48 : Sprite Move
  Sprite Move
  shoved = 1
End Sub
Sub Hit
  Print Sprite(S); Sprite(C, 0)
End Sub
