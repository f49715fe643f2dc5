Library Load "data.inc", RAM
For pass = 1 To 20
  Restore
  Read a, b, c
  total = total + a * 100 + b * 10 + c + First()
  Restore Theirs
  Read d
Next
Print total; d
GoSub 100
Numbered
GoSub 200
End
Data 1, 2
100 Print "program 100" : Return
