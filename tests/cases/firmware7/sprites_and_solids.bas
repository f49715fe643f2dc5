Option Console Serial
CLS
Open "dot.spr" For Output As #1 : Print #1, "2,1" : Print #1, "77" : Print #1, "77" : Close #1
Open "wide.spr" For Output As #1 : Print #1, "256,1,1" : Print #1, "7" : Close #1
Sprite Read 1, 0, 0, 3, 3
Sprite Load "dot", 2
On Error Skip
Sprite Load "dot", 2
Report
Sprite Copy 2, 3, 1
On Error Skip
Sprite Load "dot", 1
Report
On Error Skip
Sprite Load "dot", 2
Report
On Error Skip
Sprite Load "dot", 3
Report
On Error Skip
Sprite Load "wide", 9
Report
Sprite Show 2, 9, 9, 1 : Sprite Show 3, 10, 10, 1
Sprite Show Safe 2, 9, 9, 3
Sprite Show Safe 3, 10, 10, 0
Print Sprite(L, 2); Sprite(L, 3)
Sprite Hide Safe 3 : Sprite Hide Safe 2
Print Pixel(10, 10)
Dim v(2, 2) = (0, 0, 0, 9, 0, 0, 0, 9, 0), flat(8), counts(1) = (3, 3), corners(23), colours(1)
On Error Skip
Draw3D Create 32, 3, 1, 1, v(), counts(), corners(), colours()
Report
On Error Skip
Draw3D Create 33, 3, 1, 1, v(), counts(), corners(), colours()
Report
On Error Skip
Draw3D Create 1, 3, 1, 1, flat(), counts(), corners(), colours()
Report
counts(0) = 21
On Error Skip
Draw3D Create 1, 3, 1, 1, v(), counts(), corners(), colours()
Report
On Error Skip
Draw3D Camera 1, 100, 0, -32767
Report
On Error Skip
Draw3D Hide
Report
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
