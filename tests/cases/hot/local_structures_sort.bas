' A small LOCAL array lies on a stack, and sorts as any other does.
Type Pair
  k As Integer
End Type
For i = 1 To 300 : Order i : Next
Sub Order(n)
  Local a(2 + n Mod 5) As Pair
  a(0).k = 3 : a(1).k = n : a(2).k = 2
  Struct Sort a().k
  If n = 300 Then Print a(0).k; a(1).k; a(2).k
End Sub
