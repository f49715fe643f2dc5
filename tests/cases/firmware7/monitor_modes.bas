Option Console Serial
Mode 5
Pixel 0, 0, RGB(White) : Pixel 1, 0, Map(1) : Pixel 2, 0, Pixel(0, 0)
Print Hex$(Pixel(0, 0)); " "; Hex$(Pixel(1, 0)); " "; Hex$(Pixel(2, 0))
Map(1) = &H123456 : Map Set
Print Hex$(Pixel(1, 0))
Mode 1
On Error Skip
Framebuffer Layer Top
Report
On Error Skip
Blit Flash 1, N, 0, 0, 0, 0, 1, 1
Report
On Error Skip
Tile 80, 0, RGB(Red)
Report
On Error Skip
Tile 0, 40, RGB(Red)
Report
Tile 1, 1, RGB(White), RGB(Red), 2, 1
Blit 8, 12, 0, 12, 16, 12
Blit 8, 12, 41, 12, 16, 12
Save Image "tiles", 0, 12, 64, 1
Mode 3
Load Image "tiles"
Print Hex$(Pixel(0, 0)); " "; Hex$(Pixel(48, 0))
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
