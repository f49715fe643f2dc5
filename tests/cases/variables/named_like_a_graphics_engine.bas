' Programs for older firmware use these words as names.
Dim frame(3), ray(3)
width = 2 : camx = 1
frame(width) = 7 : ray(camx) = 8
mandelbrot = 9 : tilemap = 10
Print frame(width); ray(camx); mandelbrot; tilemap
