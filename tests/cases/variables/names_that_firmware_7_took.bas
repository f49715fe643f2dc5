Function Twice(n) As Integer(5)
  Twice = 2 * n
End Function
MM.ErrLine = 7
Print Twice(4); MM.ErrLine
