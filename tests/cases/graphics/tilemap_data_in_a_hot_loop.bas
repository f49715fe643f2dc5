' The DATA is worked out afresh each time, with the caller's locals and with FUNCTIONs that have effects.
Mode 2
Save Image "tiles", 0, 0, 8, 8
Flash Load Image 1, "tiles"
Dim calls, total
For i = 1 To 300
  Build i
Next
Print calls; total

Sub Build n
  Local twice = 2 * n
  Tilemap Create plan, 1, 1, 8, 8, 1, 2, 1
  total = total + Tilemap(Tile 1, 0, 0) + Tilemap(Tile 1, 8, 0) + calls
End Sub

Function Counted()
  Inc calls
  Counted = calls
End Function

plan: Data twice, Counted()
