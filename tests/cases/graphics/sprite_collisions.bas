Mode 2
Box 0, 200, 8, 8, 0, , RGB(red)
Sprite Read #1, 0, 200, 8, 8
Sprite Copy 1, 2, 1
Sprite Interrupt Hit
Sprite Show 1, 50, 100, 1
For x = 30 To 42
  Sprite Show 2, x, 100, 1
Next
Print Sprite(X, 2); Sprite(N); Sprite(T, 2)
Sprite Show 2, 315, 100, 1
Sprite Hide 1
Print Pixel(52, 102); Sprite(X, 1)

Sub Hit
  Print "hit"; Sprite(S); Sprite(C, Sprite(S), 1)
End Sub
