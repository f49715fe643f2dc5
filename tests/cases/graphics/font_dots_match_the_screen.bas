' The dots at a font's address are those that TEXT draws.
f% = MM.Info(Font Address 1)
Text 0, 0, "R", , 1
For y = 0 To 11
  row% = Peek(Byte f% + 4 + (Asc("R") - 32) * 12 + y)
  For x = 0 To 7
    Inc dots, Pixel(x, y) <> 0
    Inc wrong, (Pixel(x, y) <> 0) <> ((row% >> (7 - x)) And 1)
  Next
Next
Print dots > 10; wrong; Peek(Word MM.Info(Font Pointer 1)) = f%
Print Hex$(Peek(Integer MM.Info(Font Address 9))); MM.Info(Font Address 12)
Font 2
Print MM.Info(Font Height)
DefineFont #9
01410408 11223344
End DefineFont
