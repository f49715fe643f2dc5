Type Spot
  x As Integer
  more(2) As Integer
End Type
Type Other
  x As Integer
End Type
Dim a%(2) = (1, 2, 3), b%(3), f!(2), s$(2) Length 4, t$(2), p(2) As Spot, q(2) As Other, one As Spot
On Error Skip : b%() = a%()
Print MM.ErrMsg$; b%(0)
On Error Skip : f!() = a%()
Print MM.ErrMsg$
On Error Skip : s$() = t$()
Print MM.ErrMsg$
On Error Skip : p() = q()
Print MM.ErrMsg$
On Error Skip : a%() = 5
Print MM.ErrMsg$
On Error Skip : a%() = a%() + 1
Print MM.ErrMsg$
On Error Skip : one.more() = a%()
Print MM.ErrMsg$
On Error Skip : a%() = p(0).more()
Print MM.ErrMsg$
On Error Skip : missing%() = a%()
Print MM.ErrMsg$
On Error Skip : n% = a%()
Print MM.ErrMsg$
On Error Skip : Read p().x
Print MM.ErrMsg$
Data 1, 2, 3
