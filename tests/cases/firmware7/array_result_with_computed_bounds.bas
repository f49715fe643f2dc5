Option Base 1
Function Doubled(m()) As Float(Bound(m(), 1), Bound(m(), 2))
  Math Scale m(), 2, Doubled()
End Function
Function Steps(n%) As Integer(n%)
  Local i%
  For i% = 1 To Bound(Steps())
    Steps(i%) = i%
    Inc Steps(i%), 100
  Next
End Function
Function Depth(n%) As Integer(2)
  Local inner%(2)
  If n% Then inner%() = Depth(n% - 1)
  Inc inner%(2), n%
  Depth() = inner%()
End Function
Dim m(2, 2) = (1, 2, 3, 4), flat(4), one%(1), many%(2000), two%(2)
flat() = Doubled(m())
m() = Doubled(m())
Print flat(4); m(2, 1)
one%() = Steps(1)
many%() = Steps(2000)
Print one%(1); many%(1); many%(2000)
two%() = Depth(10)
Print two%(1); two%(2)
