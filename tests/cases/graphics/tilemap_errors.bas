' A command that fails leaves the maps as they were.
Mode 2
Try "Tilemap Create plan, 1, 1, 8, 8, 1, 1, 1"
Save Image "tiles", 0, 0, 8, 8
Flash Load Image 1, "tiles"
Try "Tilemap Set 1, 0, 0, 0"
Tilemap Create plan, 1, 1, 8, 8, 1, 2, 1
Try "Tilemap Create nowhere, 1, 1, 8, 8, 1, 1, 1"
Try "Tilemap Create plan, 5, 1, 8, 8, 1, 1, 1"
Try "Tilemap Create plan, 1, 1, 257, 8, 1, 1, 1"
Try "Tilemap Create plan, 1, 1, 8, 8, 1, 10000, 10000"
Try "Tilemap Create plan, 1, 1, 8, 8, 1, 3, 1"
Try "Tilemap Attr plan, 1, 4"
Try "Tilemap Set 1, 2, 0, 1"
Try "Tilemap Draw 1, F, 0, 0, 0, 0, 0, 1"
Try "Tilemap Sprite Create 1, 2, 1, 0, 0"
Try "Tilemap Sprite Move 1, 0, 0"
Try "x = Tilemap(Sprite X 65)"
Print Tilemap(Cols 1); Tilemap(Tile 1, 8, 0)
Tilemap Sprite Create 1, 1, 1, 0, 0
Tilemap Sprite Close
Try "x = Tilemap(Sprite X 1)"
Mode 1
Try "Tilemap Close"
Mode 3
Tilemap Close
Try "x = Tilemap(Cols 1)"

Sub Try statement$
  On Error Ignore
  Execute statement$
  On Error Abort
  Print MM.ErrMsg$
  On Error Clear
End Sub

plan: Data 5, 6, 1 / 0
