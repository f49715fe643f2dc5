If MM.CmdLine$ = "" Then
  Mode 2 : Pixel 200, 200, 255
  FrameBuffer Create : FrameBuffer Write F
  Open "data" For Output As #1 : Print #1, "A" : Close #1
  Flash Disk Load 2, "data"
  Run , "again"
EndIf
FrameBuffer Create
Print MM.VRes; Pixel(200, 200); Peek(Byte MM.Info(Flash Address 2))
Text 100, 100, Chr$(219), LTD
Print Hex$(MM.HPos) " " Hex$(MM.VPos)
