' Only comments may come before it.
Library Load MM.Info(Path) + "tools.inc", "more.inc"
Print "program"; WIDTH; Where$(); " "; MM.Info(Line)
Dim p As Point
p.x = 4
Print Twice(p.x); Sum%(1000)
CallBack
Font 9
Print MM.Info(FontWidth); MM.Info(FontHeight)
Sub Own
  Print "own"
End Sub
