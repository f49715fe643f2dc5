' Without a screen, a frame has the size of the terminal.
Print Frame(Width); Frame(Panels)
Frame Create
Print Frame(Width); Frame(Height)
Frame Box 0, 0, 11, 5, 2, 2
Print Frame(Panels); Frame(PW 1); Frame(PW 2); Frame(PH 1); Frame(PH 3)
Frame Print 1, "clipped" + Chr$(10) + "ab" + Chr$(13) + "X" + Chr$(10) + "lost"
Print Frame(PX 1); Frame(PY 1)
Frame Print 2, "it wraps and", , Wrap
Print Frame(PX 2); Frame(PY 2)
Frame Cursor 4, 2, 0
Frame Print 4, "z" + Chr$(0) + "z"
Frame Title 1, "Title"
Frame Panel 7, 13, 0, 2, 2
Frame Print 7, "1234", , Wrap
Frame Title 7, "off the top"
Print Frame(Panels); Frame(Active 6); Frame(Active 7)
Frame 79, 2, "QR"
Show
Frame Cls 2
Print Chr$(Frame(PCell 2, 0, 0) And 255) = " "; Frame(PX 2); Frame(Cell 0, 0) And 255
Frame Cls
Print Frame(Cell 0, 0); Frame(Panels); Frame(PY 1)
Frame Clear
Print Frame(Panels)

Print "junctions:"
Frame Box 0, 0, 6, 4, 2, 2, RGB(Red), Double
For y = 0 To 4 Step 2 : Print Code(0, y); Code(3, y); Code(6, y); : Next
Print Code(1, 0); Code(0, 1)
Frame Box 0, 0, 6, 4, 2, 2
For y = 0 To 4 Step 2 : Print Code(0, y); Code(3, y); Code(6, y); : Next
Print Code(1, 0); Code(0, 1)
Frame Clear
Frame Box 0, 0, 6, 4
Frame Box 10, 0, 6, 4, , , , Double
For p = 1 To 2
  x = 10 * (p - 1)
  Frame HLine p, 0
  Frame HLine p, 1, , Double
  Frame Title p, "A"
  Print Code(x, 1); Code(x + 1, 1); Code(x + 6, 1); Code(x, 2); Code(x + 1, 2); Code(x + 6, 2); Code(x + 2, 0); Code(x + 4, 0)
Next

Print "colours:"
Frame Colour 1, RGB(Yellow), RGB(Blue)
Frame Colour 1, RGB(Cyan)
Frame Print 1, "a"
Frame Print 1, "b", RGB(Red)
Frame 30, 0, "c", RGB(Green), RGB(Magenta)
Print Frame(FC 1); Frame(BC 1); " "; Hex$(Frame(PCell 1, 0, 0)); " "; Hex$(Frame(PCell 1, 1, 0)); " "; Hex$(Frame(Cell 30, 0))
Frame Close
Print Frame(Width)

Function Code(x, y)
  Code = Frame(Cell x, y) And 255
End Function

Sub Show
  Local x, y, c
  For y = 0 To 5
    For x = 0 To 15
      c = Code(x, y)
      Print Choice(c = 0, ".", Choice(c > 127, "#", Chr$(c)));
    Next
    Print
  Next
End Sub
