' The corner is in the file's pixels, not in those of the shrunk picture.
CLS
Load JPG "jpg_tall_strip.jpg", 0, 0, -1, 0, 8352, 2
Print (Pixel(2, 2) And &HFF) > 200
