Option Console Screen
Colour RGB(blue), RGB(green)
Print @(80, 120) Chr$(219) @(160, 240) Chr$(219) " ";
Option Console Serial
Print "#-#"
Print Pixel(80, 120); Pixel(167, 251); Pixel(168, 240)
Pixel 0, 0
