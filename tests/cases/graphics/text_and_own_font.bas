Font #9, 2
Print MM.Info(FontWidth); MM.FontHeight
Text 108, 100, "A", CT, , , RGB(blue), RGB(green)
x = MM.Info(HPos) : y = MM.Info(VPos)
Print Hex$(Pixel(101, 101)) " " Hex$(Pixel(102, 100)) " " Hex$(Pixel(100, 102)) " " Hex$(Pixel(115, 103))
Print x; y

DefineFont #9
  01410208 00000180
End DefineFont
