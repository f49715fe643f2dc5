Count
n = 3.7
Print a(2); Sin(90); n
Pause 20
Pixel 6, 5
Print Hex$(Pixel(5, 5) And Pixel(6, 5)); MM.Info(FontWidth); Pin(GP0)
Print #1, "two"
Close #1
List All "log.txt"
