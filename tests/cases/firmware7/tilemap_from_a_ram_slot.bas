' Image slot 4 is the first RAM slot.
Mode 2
Box 0, 0, 8, 8, 0, , RGB(Red)
Save Image "tiles", 0, 0, 8, 8
Flash Load Image 4, "tiles"
Tilemap Create plan, 1, 4, 8, 8, 1, 1, 1
Tilemap Draw 1, N, 0, 0, 100, 100, 8, 8
Print Hex$(Pixel(107, 107))
plan: Data 1
