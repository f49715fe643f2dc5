Option Console Serial
GUI Button 1, "B", 10, 10, 50, 30
GUI CheckBox 2, "Tick", 10, 60, 20
GUI Interrupt Down, Up
GUI Click 20, 20
GUI Cursor 50, 70
GUI Click Down : Print Click(Down); Click(X); Click(Y); Click(Ref)
GUI Click Up : Print Click(Up); " "; Click(X); Click(LastX); Click(LastY); CtrlVal(2)
Sub Down
  Print "down"; Touch(Ref); CtrlVal(1)
End Sub
Sub Up
  Print "up"; Touch(LastRef); CtrlVal(1)
End Sub
