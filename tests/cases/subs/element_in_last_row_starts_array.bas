' With less than a row left after the element, the routine gets the rest of that row.
Dim grid(2, 1) = (1, 2, 3, 4, 5, 6), cube(1, 2, 1)
Sub Show values()
  Print values(0, 0); Bound(values(), 1); Bound(values(), 2); Math(Median values())
End Sub
Sub Measure values()
  Print Bound(values(), 1); Bound(values(), 2); Bound(values(), 3)
End Sub
Show grid(0, 1)
Show grid(1, 1)
Show grid(2, 1)
Measure cube(1, 0, 1)
