' A map from a text file. A bad file leaves the map that was there.
Mode 2
Save Image "tiles", 0, 0, 8, 8
Flash Load Image 1, "tiles"
Open "cave.map" For Output As #1
Print #1, "' A cave" : Print #1, "3, 2 # its size" : Print #1, "1 2 3" : Print #1, 4, 5, 600
Close #1
Tilemap Load "cave", 4, 1, 8, 8, 1
Print Tilemap(Cols 4); Tilemap(Rows 4); Tilemap(Tile 4, 8, 0); Tilemap(Tile 4, 16, 8)
Open "short.txt" For Output As #1
Print #1, "5 5 1 2"
Close #1
On Error Skip
Tilemap Load "short.txt", 4, 1, 8, 8, 1
Print MM.ErrMsg$
Print Tilemap(Cols 4)
