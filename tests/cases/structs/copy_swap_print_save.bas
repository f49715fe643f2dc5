Type Point
  x As Integer
  y As Float
End Type
Type Shape
  label As String Length 6
  at As Point
  sides(1) As Integer
End Type
Dim a As Shape, b As Shape, p(1) As Point = (1, 1.5, 2, 2.5), q(2) As Point, xs%(1) = (8, 9)
a.label = "box" : a.at.x = 3 : a.sides(1) = 4 : Struct Swap a, b : Struct Print b
Struct Insert xs%(), p().x : Struct Print p()
Struct Copy p() To q() : Struct Clear q(0) : Print q(0).x; q(1).x; q(2).x
Open "s.dat" For Output As #1 : Struct Save #1, b : Struct Save #1, p() : Close #1
Open "s.dat" For Input As #1 : Struct Load #1, a : Struct Load #1, q(2) : Print Lof(#1); " "; a.label; q(2).y
Dim all(2) As Shape : all(1).label = "t42" : all(2).label = "t7"
Print Struct(Find all().label, "\d+", , size); size; Struct(Find all().label, "\d+", 2, size); size
On Error Skip : Struct Copy q() To p()
Print MM.ErrMsg$
