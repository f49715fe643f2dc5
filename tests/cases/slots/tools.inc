Const WIDTH = 40
Print "tools"
Type Point
  x As Integer
End Type
Function Twice(n)
  Twice = 2 * n
End Function
Function Where$()
  Where$ = MM.Info(Line)
End Function
DefineFont #9
  02410208 FFFF8181
End DefineFont
