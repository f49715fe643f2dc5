' A Julia set that changes as you watch: every pixel of every frame is worked out in BASIC.
' The up and down keys zoom, the space bar holds the shape still, and Escape ends.
Option Explicit
Option Default Float

Const DEPTH = 96, CAPTION = 24
Const WIDE = MM.HRes, HIGH = MM.VRes - CAPTION
Dim Integer shade(DEPTH), moving = 1
Dim angle = 2.2, zoom = 1, key$

MixShades
Do
  DrawSet 0.7885 * Cos(angle + 0.75), 0.7885 * Sin(angle + 0.75)
  FrameBuffer Wait
  key$ = Inkey$
  If key$ = Chr$(128) Then zoom = zoom * 1.1
  If key$ = Chr$(129) Then zoom = zoom / 1.1
  If key$ = " " Then moving = Not moving
  Inc angle, 0.002 * moving
Loop Until key$ = Chr$(27)

' From night blue through fire to white, and black for points that never escape.
Sub MixShades
  Local Integer i
  Local heat
  For i = 0 To DEPTH - 1
    heat = (i / DEPTH) ^ 0.7
    shade(i) = RGB(Level(heat * 3 - 0.4), Level(heat * 2.2 - 0.7), Level(0.15 + Sin(heat * 8) * 0.45 + heat ^ 3))
  Next
End Sub

Function Level(amount) As Integer
  Level = 255 * Max(0, Min(1, amount))
End Function

' The set looks the same upside down, so each point gives two pixels.
Sub DrawSet real, imaginary
  Local Integer column, row, count
  Local x, y, newx, scale = 3 / WIDE / zoom
  For row = 0 To HIGH \ 2
    For column = 0 To WIDE - 1
      x = (column - WIDE / 2) * scale : y = (row - HIGH / 2) * scale
      For count = 0 To DEPTH - 1
        If x * x + y * y > 4 Then Exit For
        newx = x * x - y * y + real
        y = 2 * x * y + imaginary : x = newx
      Next
      Pixel column, row, shade(count)
      Pixel WIDE - 1 - column, HIGH - 1 - row, shade(count)
    Next
  Next
  RBox 0, HIGH, WIDE, CAPTION, 6, RGB(Gold), RGB(Black)
  Text WIDE \ 2, HIGH + CAPTION \ 2, "c = " + Str$(real, 1, 3) + Str$(imaginary, -2, 3) + "i   " + Chr$(144) + " zoom", "CM"
End Sub
