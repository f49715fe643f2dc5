Const REPS = 1
' A game's main loop, with undeclared floats for everything, while a timer interrupt runs.
Const COUNT = 40, WIDE = 32, HIGH = 24
Dim x(COUNT), y(COUNT), dx(COUNT), dy(COUNT), wall(WIDE, HIGH)
For i = 0 To WIDE : For j = 0 To HIGH
  wall(i, j) = (i = 0) Or (j = 0) Or (i = WIDE) Or (j = HIGH) Or ((i * 7 + j * 13) Mod 17 = 0)
Next j : Next i
seed = 5 : px = 3 : py = 3
For i = 1 To COUNT : Spawn i : Next
SetTick 1, Blink
Do
  Steer
  For i = 1 To COUNT
    Move i
    If Abs(x(i) - px) < 1 And Abs(y(i) - py) < 1 Then score = score + i : Spawn i
  Next
  frame = frame + 1
Loop Until frame >= REPS * 20
Print Str$(score + frame, 0, 0)

Sub Blink
  lit = Not lit
End Sub

Function Roll(sides)
  seed = (seed * 75 + 74) Mod 65537
  Roll = seed Mod sides
End Function

Sub Spawn(n)
  x(n) = 1 + Roll(WIDE - 1) : y(n) = 1 + Roll(HIGH - 1)
  dx(n) = (Roll(7) - 3) / 4 : dy(n) = (Roll(7) - 3) / 4
End Sub

Sub Steer
  Local nx = px, ny = py
  Select Case Roll(4)
    Case 0 : nx = px - 1
    Case 1 : nx = px + 1
    Case 2 : ny = py - 1
    Case 3 : ny = py + 1
  End Select
  If Not wall(nx, ny) Then px = nx : py = ny
End Sub

Sub Move(n)
  If wall(Int(x(n) + dx(n)), Int(y(n))) Then dx(n) = -dx(n) Else x(n) = x(n) + dx(n)
  If wall(Int(x(n)), Int(y(n) + dy(n))) Then dy(n) = -dy(n) Else y(n) = y(n) + dy(n)
End Sub
