Turtle Pen Colour 255
Turtle FD 50 : Turtle Right : Turtle Forward 20
Print Pixel(160, 130); Pixel(180, 110); Pixel(181, 110)
Dim v(2, 3) = (-100,100,0, 100,100,0, 100,-100,0, -100,-100,0)
Dim Integer corners(1) = (4, 0), face(3) = (0, 1, 2, 3), colours(1) = (255, 65280), edge(1), inside(1) = (1, 1)
Draw3D Create 1, 4, 1, 1, v(), corners(), face(), colours(), edge(), inside()
Draw3D Camera 1, 500
Draw3D Show 1, 0, 0, 1000
Print Draw3D(XMin 1); Draw3D(XMax 1); Pixel(150, 150)
Draw3D Hide 1
Print Pixel(150, 150)
