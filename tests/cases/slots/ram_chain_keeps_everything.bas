Library Load "counter.inc", RAM
Option Angle Degrees
Option Default Integer
Option Base 1
Dim a(2) = (3, 4)
Open "log.txt" For Output As #1
Print #1, "one"
Framebuffer Create
Framebuffer Write F
Colour RGB(Red)
Font 2
Pixel 5, 5
SetPin GP0, Dout
Pin(GP0) = 1
SetTick 5, Tick
Count
Ram File Load 1, "continued.inc"
Ram Chain 1
Sub Tick
End Sub
