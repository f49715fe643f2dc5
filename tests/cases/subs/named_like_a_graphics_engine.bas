' Programs for older firmware use these words as names, in forms that the commands also have.
Mandelbrot
Mandelbrot 50
Frame 1, 2, "three"
render = 4
Ray render
Print Tilemap(5)
Other

Sub Mandelbrot n
  Print "own"; n
End Sub
Sub Frame x, y, t$
  Print x; y; t$
End Sub
Sub Ray n
  Print n
End Sub
Function Tilemap(n)
  Tilemap = 2 * n
End Function
Sub Other
  Local cols = 3
  Print Tilemap(cols -1)
End Sub
