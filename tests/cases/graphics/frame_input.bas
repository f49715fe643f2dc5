' Lines are read in a panel of 6 by 2, which wraps and scrolls. The first has two backspaces.
Frame Create
Frame Panel 1, 0, 0, 6, 2
Frame Input 1, who$, "Who? "
Print who$; Frame(PX 1); Frame(PY 1)
Show
Frame Input 1, count%, , RGB(Red)
Frame Input 1, share!, ">"
Print count%; share!; Frame(PCell 1, 0, 0) >> 8
Show
Print Frame(Inkey)
Dim brief$ Length 2
On Error Skip
Frame Input 1, brief$
Print MM.ErrMsg$
Frame Input 1, who$

Sub Show
  Local x, y
  For y = 0 To 1
    For x = 0 To 5 : Print Chr$(Max(32, Frame(PCell 1, x, y) And 255)); : Next
    Print "|"
  Next
End Sub
