Option Console Serial
Dim numbers(2), grid$(1, 1)
GUI Button 1, "B", 0, 0, 40, 20
GUI TextBox 2, 0, 30
Do
  Read mistake$
  If mistake$ = "" Then Exit Do
  On Error Ignore
  Execute mistake$
  Print MM.ErrMsg$
Loop
Data "GUI Area 1, 0, 0", "GUI Area 201, 0, 0", "GUI Area 3, 321, 0", "GUI Area 3, 0, 0, 3"
Data "x = CtrlVal(3)", "GUI Hide 3", "CtrlVal(2) = 5", "CtrlVal(1) = Str$(5)", "GUI Page 33"
Data "GUI ListBox 3, numbers(), 0, 0", "GUI ListBox 3, grid$(), 0, 0"
Data "GUI FormatBox 3, Chr$(40), 0, 0", "GUI Caption 3, Str$(1), 0, 0, Str$(1)"
Data "GUI Cursor On 2", "GUI Click 320, 0", ""
