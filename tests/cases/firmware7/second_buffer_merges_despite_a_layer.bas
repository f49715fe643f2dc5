Option Console Serial
Mode 3
Framebuffer Create : Framebuffer Create 2
Framebuffer Write F : CLS RGB(Blue)
Framebuffer Write 2 : CLS RGB(Red) : Pixel 5, 5, RGB(White)
Framebuffer Write N
Framebuffer Merge 8, B
Print Hex$(Pixel(5, 5)); " "; Hex$(Pixel(6, 5))
Framebuffer Merge
Print Hex$(Pixel(6, 5))
Framebuffer Layer
Framebuffer Merge
Print Hex$(Pixel(6, 5))
