Option Console Serial
Mode 2
Open "next.bas" For Output As #1
Print #1, "Option Console Serial"
Print #1, "Print MM.Info(Font); MM.FontWidth; MM.Info(FColour); MM.Info(BColour)"
Close #1
Font 4, 2
Colour 255, 64
Chain "next"
