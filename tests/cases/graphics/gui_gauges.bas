Option Console Serial
GUI BarGauge 1, 0, 0, 101, 10, 7, 8, 0, 100, 1, 25, 2, 50, 3, 75, 4
GUI BarGauge 2, 200, 0, 10, 101, 7, 8, 0, 100
GUI Gauge 3, 100, 200, 80, 7, 8, 0, 100, 0, "", &HC800, 50, &HC80000
For n = 60 To 0 Step -60
  CtrlVal(1) = n : CtrlVal(2) = n : CtrlVal(3) = n
  Print Pixel(0, 5); Pixel(25, 5); Pixel(26, 5); Pixel(60, 5); Pixel(61, 5); Pixel(205, 41); Pixel(205, 40)
  Print Hex$(Pixel(30, 200)); " "; Hex$(Pixel(115, 132)); " "; Hex$(Pixel(170, 200))
Next
' A dial that is changed step by step looks like one that is drawn afresh.
For n = 1 To 40 : CtrlVal(3) = n * 37 Mod 101 : Next
before = Sum()
GUI Redraw All
Print Sum() = before
Function Sum()
  For y = 115 To 285 Step 2 : For x = 15 To 185 Step 2
    Inc Sum, Pixel(x, y) * (x + y)
  Next : Next
End Function
