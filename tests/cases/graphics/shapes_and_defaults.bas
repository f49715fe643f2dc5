Colour RGB(red)
Box 10, 10, 5, 5, , , RGB(blue)
Print At$(10, 14) " " At$(12, 12) " " At$(15, 15)
Circle 100, 100, 10, 2, 2, RGB(white), RGB(green)
Print At$(119, 100) " " At$(100, 108) " " At$(100, 111)
Line 50, 200, 60, 200, 2
Print At$(50, 200) " " At$(60, 201) " " At$(60, 202)
RBox 200, 200, 40, 40, , RGB(blue)
Print At$(220, 200) " " At$(200, 200) " " At$(239, 220)
Arc 160, 280, 10, 12, 0, 90, RGB(yellow)
Print At$(168, 272) " " At$(152, 272)
Triangle 250, 100, 290, 100, 250, 140, RGB(magenta)
Fill 255, 105, RGB(magenta)
Print At$(270, 120) " " At$(260, 110) " " At$(280, 130)

Function At$(x, y)
  At$ = Hex$(Pixel(x, y))
End Function
