Line -1e8, -1e8, 1e8, 1e8, 1, 1
Print Pixel(200, 200)
Circle 0, 0, 9e18, 1, 1, 2, 2
Print Pixel(200, 200)
Triangle -9e18, -9e18, 9e18, -9e18, 9e18, -1e18, 3, 3
Text 9e18, -9e18, "far", "CMI", 1, 15
Blit -9e18, 9e18, 9e18, -9e18, 9e18, 9e18
Print @(9e18, 9e18);
Turtle Forward 1e300 : CLS 2
Print Pixel(200, 200)
