Type Spot
  x As Integer
  label As String Length 5
End Type
Dim grid%(1, 2) = (1, 2, 3, 4, 5, 6), flat%(5), big!(99), large!(9, 9)
Dim names$(2) Length 9 = ("ash", "", "sycamore"), copies$(2) Length 9 = ("x", "yy", "z")
Dim spots(1) As Spot, kept(1) As Spot
flat%() = grid%()
grid%(0, 0) = 0
Print flat%(0); flat%(5)
big!(99) = 2.5
large!() = big!()
Print large!(9, 9)
copies$() = names$()
Print copies$(0); "|"; copies$(1); "|"; copies$(2)
spots(1).x = 7 : spots(1).label = "seven"
kept() = spots()
Print kept(1).x; " "; kept(1).label
flat%() = flat%()
Through flat%(), grid%()
Print flat%(0); flat%(1)
Execute "grid%() = flat%()"
Sub Through to_%(), from%()
  Local between%(5)
  between%() = from%()
  to_%() = between%()
End Sub
