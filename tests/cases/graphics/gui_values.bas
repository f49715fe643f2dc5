Option Console Serial
Dim names$(2) = ("red", "green", "blue")
GUI Button 1, "B", 0, 0, 40, 20
GUI SpinBox 2, 0, 30, 100, 20, , , 0.5, 2, 9
GUI Slider 3, 0, 60, 100, 20
GUI BarGauge 4, 0, 90, 100, 20, , , -5, 5
GUI ListBox 5, names$(), 0, 120, 100, 20
GUI NumberBox 6, 0, 150
GUI TextBox 7, 0, 180
GUI DisplayBox 8, 0, 210
GUI Caption 9, "one~two", 200, 20, CM
GUI FormatBox 10, TIME1, 0, 240
GUI Area 11, 0, 270
Print CtrlVal(1); CtrlVal(2); CtrlVal(3); " "; CtrlVal(4); CtrlVal(5); CtrlVal(6); " "; CtrlVal(9)
' Values are held to their ranges.
For i = 1 To 5 : CtrlVal(i) = 1000 : Print CtrlVal(#i); : Next : Print
For i = 2 To 5 : CtrlVal(i) = -1000 : Print " "; CtrlVal(i); : Next : Print
CtrlVal(11) = 1 : Print CtrlVal(11)
' A number is read to seven digits.
CtrlVal(6) = 0.1 + 0.2 : Print CtrlVal(6) = 0.3
CtrlVal(6) = 2 / 3 : Print CtrlVal(6)
' A hint is no part of the value.
CtrlVal(6) = "##age" : CtrlVal(7) = "##name" : CtrlVal(8) = "##none"
Print CtrlVal(6); " ["; CtrlVal(7); "] "; CtrlVal(8)
CtrlVal(10) = "09:30" : Print CtrlVal(10)
CtrlVal(Choice(i = 6, 7, 8)) = "chosen" : Print CtrlVal(7)
