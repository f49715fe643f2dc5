' The target gets new bounds during the call, and the result is made by recursion.
Dim target(1), turned(3) = (1, 2, 3, 4)
For i = 1 To 300
  target() = Grown(i Mod 40 + 1)
  Inc total, target(Bound(target()))
  turned() = Rotated(turned(), i Mod 3)
Next
Print total; turned(0); turned(3)

Function Grown(n) As Float(n)
  ReDim target(n)
  Grown(n) = n
End Function

Function Rotated(v(), steps) As Float(3)
  Local earlier(3), k
  If steps = 0 Then Rotated() = v() : Exit Function
  earlier() = Rotated(v(), steps - 1)
  For k = 0 To 3 : Rotated(k) = earlier((k + 1) Mod 4) : Next
End Function
