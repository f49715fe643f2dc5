Type Spot
  x As Float
End Type
Dim p(3) As Spot, one As Spot, plain
On Error Skip
Math Scale p(2).x, 2, p().x
Print MM.ErrMsg$
On Error Skip
Math Scale p().x, Max(1, 2), one.x
Print MM.ErrMsg$
On Error Skip
plain = Math(Correl p().x, p(0).x)
Print MM.ErrMsg$
On Error Skip
Math Scale plain, 2, p().x
Print MM.ErrMsg$
