Const REPS = 1
' Members of a TYPE: nested, in arrays, and passed by reference.
Type Point
  x As Float
  y As Float
End Type
Type Ball
  at As Point
  speed As Point
  bounces As Integer
End Type
Dim ball(199) As Ball
Dim Integer r, i, total
For i = 0 To 199
  ball(i).at.x = i : ball(i).at.y = 50 + i Mod 37 : ball(i).speed.x = (i Mod 9 - 4) / 2
Next
For r = 1 To REPS * 10
  For i = 0 To 199 : Fall ball(i) : Next
Next
For i = 0 To 199 : Inc total, ball(i).bounces : Next
Print total

Sub Fall(b As Ball)
  Inc b.speed.y, -0.25
  b.at.x = b.at.x + b.speed.x
  b.at.y = b.at.y + b.speed.y
  If b.at.x < 0 Or b.at.x > 200 Then b.speed.x = -b.speed.x : Inc b.bounces
  If b.at.y < 0 Then b.at.y = 0 : b.speed.y = 5 : Inc b.bounces
End Sub
