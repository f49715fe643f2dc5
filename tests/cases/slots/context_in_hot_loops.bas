' Each pass gives the names other types, places and constant values, under compiled code.
Dim Integer a(99), total, pass, i
Const K = 3
For pass = 1 To 40
  For i = 0 To 99 : a(i) = a(i) + K : Next
  total = total + Sum()
  Save Context Clear
  Dim Float pad(50), a(9), pass
  Const K = 7
  For pass = 1 To 30 : a(pass Mod 10) = a(pass Mod 10) + K / 2 : Next
  If a(0) <> 10.5 Then Print "wrong"; a(0)
  Load Context
Next
Print total; a(99); pass; K
Function Sum() As Integer
  Static Integer seen(1)
  Local Integer j
  Inc seen(1)
  For j = 0 To 99 : Inc Sum, a(j) : Next
  Inc Sum, seen(1)
End Function
