Option Console Serial
CLS
For y = 0 To 3 : For x = 0 To 4 : Pixel x, y, RGB(x * 60, y * 70, 255) : Next : Next
Save PNG "part", 0, 0, 5, 4
Save PNG "whole"
CLS RGB(Red)
Load PNG "part", 10, 20, , , 3, 2
Print Hex$(Pixel(10, 20)); " "; Hex$(Pixel(11, 21)); " "; Hex$(Pixel(9, 20)); " "; Hex$(Pixel(12, 20))
Sprite LoadPNG 1, "part", , , 3, 1
Sprite LoadPNG 2, "whole", , , 4, 3, 2, 1
Print Sprite(W, 1); Sprite(H, 1); Sprite(W, 2); Sprite(H, 2)
Sprite Write 2, 50, 50
Print Hex$(Pixel(50, 50)); " "; Hex$(Pixel(51, 50))
On Error Skip
Sprite LoadPNG 3, "part", , , 3, 1, 3, 1
Report
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
