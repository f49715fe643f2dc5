Option Console Serial
Make
GUI Redraw All
Print CtrlVal(1)
Sub Make
  Local items$(1) = ("a", "b")
  GUI ListBox 1, items$(), 0, 0, 90, 20
End Sub
