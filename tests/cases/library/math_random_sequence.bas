Math Randomize 42
For i = 1 To 1000
  r = Math(Rand)
  If i < 3 Or i = 1000 Then Print Str$(r, 0, 8)
Next
