' Each letter is a cell's background as the screen shows it.
Option Console Serial
Mode 3
Frame Create
Print Frame(Width); Frame(Height)
Frame Panel 1, 0, 0, 8, 1
Frame Colour 1, RGB(White), RGB(Red) : Frame Cls 1
Show "not yet written"
Frame Write : Show "written"
Frame Overlay 5, 4, 3 : Frame Colour 5, RGB(White), RGB(Green) : Frame Cls 5
Frame Overlay 3, 5, 3 : Frame Colour 3, RGB(White), RGB(Blue) : Frame Cls 3
Frame Write : Show "hidden at first"
Frame Show 5, 0, 0 : Frame Show 3, 2, 0
Frame Write : Show "the last is on top"
Frame Show 5, 0, 0
Frame Write : Show "raised"
Frame Hide 5
Print Frame(Visible 5); Frame(Visible 3); Frame(Overlays); Frame(PW 3); Frame(PH 3); Frame(Cell 3, 0) >> 12
Frame Destroy 3
Print Frame(Overlays); Frame(Active 3)
Frame Write : Show "gone"
Box 0, 0, 8, 12, 0, , RGB(Blue)
Frame Write : Show "only changes are drawn"

Frame VBuf 1, 20, 3
Frame Colour 1, RGB(White), RGB(Green)
Frame Cursor 1, 10, 2
Frame Print 1, "  "
Frame Scroll 1, 7, 2
Print Frame(VW 1); Frame(VH 1); Frame(SX 1); Frame(SY 1); Frame(VW 5); Hex$(Frame(PCell 1, 10, 2), 5)
Frame Print 1, " ", RGB(Red)
Frame Write : Show "scrolled"
Frame Cursor On
Frame Write : Show "the cursor"
Frame Scroll 1, 0, 0
Frame Write : Show "scrolled out of sight"
Frame Scroll 1, 7, 2
Frame Write
Frame Cursor Off : Show "off"
Frame Show 5, 79, 39
Frame Write

Sub Show title$
  Local x, y
  For y = 0 To 1
    For x = 0 To 7
      Select Case Pixel(8 * x, 12 * y + 1)
        Case RGB(Red) : Print "r";
        Case RGB(Green) : Print "g";
        Case RGB(Blue) : Print "b";
        Case RGB(White) : Print "w";
        Case Else : Print ".";
      End Select
    Next
    Print " ";
  Next
  Print title$
End Sub
