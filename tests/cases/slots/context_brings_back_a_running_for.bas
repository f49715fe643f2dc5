For i = 1 To 3
  Save Context
  For j = 1 To 1 : Next
  If i = 2 Then Exit For
  Again:
  Print i;
Next
If Flag(0) = 0 Then Flag(0) = 1 : Load Context : GoTo Again
Print
