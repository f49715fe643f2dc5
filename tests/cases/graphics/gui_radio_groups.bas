Option Console Serial
GUI Frame 1, "A", 0, 10, 100, 100
GUI Frame 2, "B", 110, 10
GUI Radio 3, "", 20, 40, 8
GUI Radio 4, "", 20, 70
GUI Radio 5, "", 130, 40
GUI Radio 6, "", 130, 70
GUI Setup 2
GUI Radio 7, "", 20, 40
GUI Radio 8, "", 250, 250
For n = 3 To 8
  CtrlVal(n) = 1
  For i = 3 To 8 : Print CtrlVal(i); : Next : Print
Next
