Try "Frame Write"
Try "x = Frame(PW 1)"
Frame Create
Try "Frame Create"
Try "Frame Box 0, 0, 80, 5"
Try "Frame Box 0, 0, 5, 5, 3, 1"
Try "Frame Box 0, 0, 5, 5, 1, 3"
Frame Panel 2, 0, 0, 10, 2
Try "Frame Cls 1"
Try "x = Frame(PW 1)"
Try "Frame Cls 3"
Try "Frame Cursor 2, 10, 0"
Try "Frame Overlay 2, 5, 5"
Try "Frame Overlay 1921, 5, 5"
Try "Frame Show 2, 0, 0"
Try "x = Frame(Visible 2)"
Try "Frame Scroll 2, 0, 0"
Frame VBuf 2, 12, 2
Try "Frame Scroll 2, 3, 0"

Sub Try statement$
  On Error Ignore
  Execute statement$
  On Error Abort
  Print MM.ErrMsg$
  On Error Clear
End Sub
