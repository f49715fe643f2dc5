' Tiles of 2 by 2 pixels, shown as the hexadecimal codes of their colours.
Option Console Serial
Mode 2
For i = 0 To 15
  Pixel i Mod 4, i \ 4, Map(i)
Next
Save Image "tiles", 0, 0, 4, 4
Flash Load Image 3, "tiles"
Tilemap Create plan, 1, 3, 2, 2, 2, 3, 2
Cls Map(12) : Tilemap Draw 1, N, 0, 0, 1, 0, 6, 4 : Show "whole"
Cls Map(12) : Tilemap Draw 1, N, 0, 0, 1, 0, 6, 4, 5 : Show "5 is transparent"
Cls Map(12) : Tilemap Draw 1, N, 1, 1, 2, 2, 2, 1 : Show "the tiles at the edges are whole"
Print Tilemap(ViewX 1); Tilemap(ViewY 1)
Cls Map(12) : Tilemap Draw 1, N, 0, 0, -1, -1, 320, 240 : Show "clipped"
Cls Map(12) : Tilemap Draw 1, L, -3, -1, 0, 0, 320, 240 : Show "without a layer, L is the screen"
Tilemap Sprite Create 64, 1, 1, 1, 1
Tilemap Sprite Create 2, 1, 4, 0, 0
Cls Map(12) : Tilemap Sprite Draw N, 0 : Show "the higher sprite is on top"
Print Tilemap(Sprite Hit 2, 64);
Tilemap Sprite Move 2, 3, 65536 + 1
Tilemap Sprite Set 2, 3
Print Tilemap(Sprite Hit 2, 64); Tilemap(Sprite X 2); Tilemap(Sprite Y 2); Tilemap(Sprite Tile 2); Tilemap(Sprite W 2); Tilemap(Sprite H 2)
Tilemap Sprite Destroy 64
Framebuffer Create 2 : Framebuffer Write 2
Cls Map(12) : Tilemap Sprite Draw 2, -1 : Show "in buffer 2"
Tilemap Destroy 1
Cls Map(12) : Tilemap Sprite Draw 2, -1
Print "without its map:"; Tilemap(Sprite W 2); Pixel(3, 1) = Map(12)

Sub Show title$
  Local x, y, code
  Print title$
  For y = 0 To 3
    For x = 0 To 7
      For code = 0 To 15
        If Pixel(x, y) = Map(code) Then Print Choice(code = 12, ".", Hex$(code));
      Next
    Next
    Print
  Next
End Sub

' Tile 9 is outside the picture.
plan: Data 1, 2, 0, 4, 9, 1
