Select Case 3
  Case 1 : Print "one"
