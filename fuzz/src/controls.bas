' One control of each kind, with handlers that change them under the touch.
Dim items$(19) Length 9
For i = 0 To 19 : items$(i) = "Item " + Str$(i) : Next
GUI Frame 1, "Frame", 2, 8, 150, 90, RGB(white)
GUI Radio 2, "One", 20, 30, 9, RGB(cyan)
GUI Radio 3, "Two", 20, 55
GUI CheckBox 4, "Tick", 80, 20, 20, RGB(yellow)
GUI LED 5, "LED", 90, 70, 9, RGB(green)
GUI Button 6, "Ask", 160, 5, 70, 40, RGB(white), RGB(blue)
GUI Switch 7, "ON|OFF", 240, 5, 75, 40
GUI ListBox 8, items$(), 160, 55, 155, 24, , , 4
GUI TextBox 9, 2, 105, 100, 24
GUI NumberBox 10, 110, 105
GUI FormatBox 11, DATE1, 215, 105
GUI SpinBox 12, 2, 140, 130, 30, , , 5, 0, 100
GUI Slider 13, 140, 140, 175, 30, RGB(cyan), 0
GUI Gauge 14, 70, 250, 60, RGB(white), 0, 0, 100, 0, "%", RGB(green), 60, RGB(yellow), 80, RGB(red)
GUI BarGauge 15, 150, 190, 25, 120, , , 0, 100, RGB(green), 50, RGB(red)
GUI DisplayBox 16, 190, 190, 125, 24
GUI Caption 17, "Touch~here", 250, 270, CM
GUI Area 18, 190, 225, 125, 90
GUI Interrupt Pressed, Lifted
Do
  CtrlVal(14) = CtrlVal(13)
  CtrlVal(15) = CtrlVal(12)
  Pause 20
Loop

Sub Pressed
  CtrlVal(5) = 200
  CtrlVal(16) = Str$(Touch(X)) + "," + Str$(Touch(Y))
  If Touch(Ref) = 4 Then GUI Hide 4
  If Touch(Ref) = 18 Then GUI Restore All
End Sub

Sub Lifted
  If Touch(LastRef) = 6 Then CtrlVal(16) = Str$(MsgBox("Is this~a question?", "Yes", "No"))
End Sub
