' RUN discards tile maps, the maze and the frame. The view of the Mandelbrot set stays, as on the board.
Option Console Serial
If MM.CmdLine$ = "" Then
  Mode 2
  Save Image "tiles", 0, 0, 8, 8
  Flash Load Image 1, "tiles"
  Tilemap Create plan, 1, 1, 8, 8, 1, 1, 1
  Tilemap Sprite Create 1, 1, 1, 0, 0
  Ray Camera 3, 4, 5
  Frame Create
  Mandelbrot Pan 1000, 0
  Run , "again"
End If
Print Ray(CamX); Frame(Width)
On Error Skip
Print Tilemap(Cols 1)
Print MM.ErrMsg$
On Error Skip
Print Tilemap(Sprite X 1)
Print MM.ErrMsg$
Cls
Mandelbrot
Print Hex$(Pixel(160, 120), 6)
plan: Data 1
