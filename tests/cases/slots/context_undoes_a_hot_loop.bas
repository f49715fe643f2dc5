Dim Integer n = 1, a(3)
address% = Peek(VarAddr a())
For round = 1 To 50
  Save Context
  For i = 1 To 200 : n = n * 3 + i : a(i And 3) = n : Next
  Load Context
  n = n + 1
Next
Poke Integer address%, 4
Print n; a(0); a(1); i
