' On 320 by 240 pixels, the middle is -0.5 and a pixel is 1/80 wide.
Option Console Serial
Mode 2
Mandelbrot
Print "0 is inside, 1 escapes in 3 steps and a corner in 1:"; Code(200, 120); Code(280, 120); Code(0, 0)
Mandelbrot Draw 3
Print "too few steps for 1:"; Code(280, 120)
Mandelbrot Reset
Print "RESET draws nothing:"; Code(280, 120)
Mandelbrot Pan 120, -10
Print "panned:"; Code(160, 130); Code(80, 130)
Mandelbrot Center 160, 130
Mandelbrot Zoom 0.5
Print "zoomed out about 1:"; Code(160, 120); Code(120, 120); Code(220, 120)
Mandelbrot Zoom 1e-300
Print "far out, all but the middle escapes at once:"; Code(160, 120); Code(161, 120); Code(0, 0)
On Error Skip
Mandelbrot Zoom 0
Print MM.ErrMsg$
Mandelbrot Centre 320, 0

Function Code(x, y)
  For Code = 0 To 15
    If Pixel(x, y) = Map(Code) Then Exit For
  Next
End Function
