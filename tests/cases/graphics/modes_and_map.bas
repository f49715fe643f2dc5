Print MM.HRes; MM.VRes
For m = 1 To 5
  Mode m
  Print MM.HRes; MM.VRes; MM.Info(FontWidth)
Next
Map(77) = RGB(1, 2, 3) : Map Set
Pixel 200, 200, Map(77)
Print Pixel(200, 200) = Map(77)
Mode 2
Pixel 200, 200, RGB(orange)
Print Hex$(Pixel(200, 200))
