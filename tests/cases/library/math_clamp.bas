Type Point
  x As Float
  y As Integer
End Type
Dim f(3) = (-5, 2.5, 3.5, 50), g(3), n%(3) = (-9, 3, 7, 9007199254740993), m%(3), short(1)
Dim p(3) As Point
Math Clamp f(), 0, 10, g() : Math V_Print g()
Math Clamp f(), -1.4, 10, m%() : Math V_Print m%()
Math Clamp n%(), 0, 9007199254740995, m%() : Math V_Print m%()
Math Clamp n%(), -1e30, 4.6, m%() : Math V_Print m%()
Math Clamp n%(), 3.5, 8, g() : Print g(0); g(1); g(2); g(3)
Math Clamp f(), 3, 4, p().x : Print p(0).x; p(2).x; p(3).x; p(3).y
Math Clamp f(), 3, 3, f() : Print f(0); f(3)
On Error Skip
Math Clamp f(), 2, 1, g()
Report
On Error Skip
Math Clamp f(), 1, 2, short()
Report
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
