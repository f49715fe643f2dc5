' Tiles, flags, collisions and the view of a map of 4 by 3 tiles of 8 by 4 pixels.
Const SOLID = 1, PRIZE = 2
Mode 2
Save Image "tiles", 0, 0, 24, 4
Flash Load Image 1, "tiles"
Read first
Tilemap Create plan, 2, 1, 8, 4, 3, 4, 3
Read second
Print "READ is undisturbed:"; first; second
Print Tilemap(Cols 2); Tilemap(Rows 2)
Print Tilemap(Tile 2, 0, 0); Tilemap(Tile 2, 8, 3); Tilemap(Tile 2, 31, 11); Tilemap(Tile 2, 32, 0); Tilemap(Tile 2, 0, 12)
Print "before the edge:"; Tilemap(Tile 2, -7, -3); Tilemap(Tile 2, -8, 0)
Print "no flags yet:"; Tilemap(Attr 2, 1); Tilemap(Collision 2, 0, 0, 99, 99, SOLID)
Tilemap Attr kinds, 2, 3
Print Tilemap(Attr 2, 1); Tilemap(Attr 2, 2); Tilemap(Attr 2, 3); Tilemap(Attr 2, 4)
Print Tilemap(Collision 2, 8, 0, 8, 4); Tilemap(Collision 2, 8, 0, 9, 4); Tilemap(Collision 2, 8, 0, 8, 5)
Print Tilemap(Collision 2, -99, -99, 2e9, 2e9, PRIZE); Tilemap(Collision 2, 0, 4, 32, 4, 4); Tilemap(Collision 2, 0, 0, -20, 4)
Tilemap Set 2, 1, 0, 65535
Print Tilemap(Tile 2, 8, 0)
Tilemap View 2, -5, 7
Print Tilemap(ViewX 2); Tilemap(ViewY 2)
Tilemap Scroll 2, 2, 1000
Print "a small world stops only at 0:"; Tilemap(ViewX 2); Tilemap(ViewY 2)
Tilemap Create plan, 2, 1, 100, 100, 1, 4, 3
Print "made afresh:"; Tilemap(ViewY 2); Tilemap(Attr 2, 1)
Tilemap Scroll 2, 1000, 1000
Print "a large one at its far edges:"; Tilemap(ViewX 2); Tilemap(ViewY 2)
End
Data 11, 22
plan:
Data 1, 0, 2, 0
Data 0, 3, 0, 0
Data 1, 1, 1, 65536 + 1.6
kinds: Data SOLID, PRIZE, SOLID Or PRIZE
