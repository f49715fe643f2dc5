Option Console Serial
CLS
For x = 0 To 299 : Pixel x, 0, x : Next
For row = 1 To 4
  Read wide
  Save Image "row", 0, 0, wide, 1
  Open "row.bmp" For Input As #1
  head$ = Input$(54, #1)
  Close #1
  Load Image "row", 0, row
  Print Byte(head$, 29); Byte(head$, 31); Pixel(wide - 1, row)
Next
Data 16, 17, 256, 257
Save PNG "picture"
On Error Skip
Load Image "picture.png"
Report
On Error Skip
Load PNG "row.bmp"
Report
Open "picture.png" For Input As #1 : head$ = Input$(60, #1) : Close #1
Open "cut.png" For Output As #1 : Print #1, head$; : Close #1
On Error Skip
Load PNG "cut"
Report
Byte(head$, 29) = 1
Open "woven.png" For Output As #1 : Print #1, head$; : Close #1
On Error Skip
Sprite LoadPNG 1, "woven"
Report
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
