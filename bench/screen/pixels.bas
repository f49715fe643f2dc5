' Sets every pixel of the screen to a new colour, again and again, and prints a checksum.
Dim Integer frame, x, y, sum
For frame = 1 To Val(MM.CmdLine$)
  For y = 0 To MM.VRes - 1
    For x = 0 To MM.HRes - 1
      Pixel x, y, (x * y + frame) And &HFFFFFF
    Next
  Next
Next
For y = 0 To MM.VRes - 1
  Inc sum, Pixel(y, y)
Next
Print sum
