FrameBuffer Create : FrameBuffer Layer
FrameBuffer Write F : CLS RGB(red)
to$ = "l" : FrameBuffer Write to$ : Pixel 201, 200
FrameBuffer Write N
Print Hex$(Pixel(200, 200))
FrameBuffer Merge
Print Hex$(Pixel(200, 200)) " " Hex$(Pixel(201, 200))
On Error Skip : FrameBuffer Create
Print MM.ErrMsg$
FrameBuffer Close L
On Error Skip : FrameBuffer Write L
Print MM.ErrMsg$
