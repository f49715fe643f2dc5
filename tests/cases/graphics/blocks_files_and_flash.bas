Pixel 100, 100, RGB(blue)
Blit Read #1, 100, 100, 2, 1
Blit Write #1, 200, 200, 1
Print Pixel(200, 200); Pixel(201, 200)
Save Image "part", 100, 100, 4, 4
Load Image "part", 250, 250
Blit 250, 250, 260, 260, 4, 4
Print Pixel(250, 250); Pixel(260, 260)
Dim packed%(1) = (&H8100010002, 0)
Blit Memory Peek(VarAddr packed%()), 50, 300
Print Pixel(50, 300); Pixel(51, 300)
Flash Disk Load 1, "part.bmp"
Print Peek(Byte MM.Info(Flash Address 1))
Flash Load Image 2, "part"
Blit Flash 2, N, 0, 0, 300, 300, 2, 2
Print Pixel(300, 300)
