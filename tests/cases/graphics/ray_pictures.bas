' The view down a hall to a wall four cells away, with a billboard, and the map from above.
Option Console Serial
Mode 2
Dim rows$(2) = ("00002", "00002", "00002")
Ray Map 5, 3, rows$()
Ray Define 1, 14, 14, 0
Ray Define 2, 8, 8, 0
Ray Colour 4, 1
Ray Camera 0, 1.5, 0, 90
Cls RGB(White)
Ray Render
Print "depths:"; Ray(Dist 160); Ray(Dist 130); Ray(Dist 0); " walls:"; Ray(Wall 160); Ray(Wall 0)
Print "ceiling, wall and floor: "; Code$(160, 89); Code$(160, 90); Code$(160, 149); Code$(160, 150)
Print "a side wall has less green: "; Code$(0, 120)
Ray Colour 4, 1, 9, 3, 11, 11
Ray Render
Print "stripes across the floor and the ceiling: ";
For y = 239 To 199 Step -10 : Print Code$(160, y); Code$(160, 239 - y); " "; : Next
Print

Ray Colour 4, 1
Dim dots%(3) = (RGB(Cyan), 0, RGB(Magenta), RGB(White))
Sprite LoadArray 1, 2, 2, dots%()
Dim plain%(1) = (RGB(Green), 0)
Sprite LoadArray 2, 1, 1, plain%()
Ray Sprite 0, 1, 2, 1.5
Ray Sprite 31, 2, 3, 1.5
Ray Sprite 5, 2, -1, 1.5
Ray Render
Print Ray(Sprites); Ray(SpriteX 31); Ray(SpriteY 31); Ray(SpriteX 1)
Print "the nearer is in front: "; Code$(100, 60); Code$(99, 60); Code$(170, 110); Code$(150, 130); Code$(219, 179); Code$(220, 179)
Ray Sprite Remove 0
Ray Sprite 31, 2, 4.5, 1.5
Ray Render
Print "behind the wall: "; Code$(160, 120)

Cls RGB(Blue)
Ray Camera 1, 1.5, 0
Ray Sprite 31, 2, 3, 2
Ray Minimap 1, 0, 10
For y = 0 To 6
  For x = 0 To 11 : Print Code$(x, y); : Next
  Print
Next
Ray Sprite Clear
Print Ray(Sprites)

Print "every row is drawn, even past a far wall: ";
Dim wide%(255)
Ray Map 256, 1, wide%()
Ray Camera 0.5, 0.5, 0
Cls RGB(White)
Ray Render
Print Code$(160, 119); Code$(160, 120); Code$(160, 121)

Function Code$(x, y)
  Local n
  For n = 0 To 15
    If Pixel(x, y) = Map(n) Then Code$ = Hex$(n)
  Next
End Function
