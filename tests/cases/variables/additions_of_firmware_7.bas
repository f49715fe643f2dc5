Function Pair(n%) As Integer(1)
  Pair(0) = n% : Pair(1) = -n%
End Function
Dim a%(1), b%(1), one(0)
For loop = 1 To 30
  a%() = Pair(loop)
  b%() = a%()
Next
loop = 2 : one(0) = 5
On Error Skip : x = 1 / 0
Print b%(0); b%(1); one(0); loop; MM.ErrLine; -2 ^ 2
