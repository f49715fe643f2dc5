Dim x(1), y(1)
frame = 2
Bezier x(), y()
ReDim 7
Print frame; Trim$("a")
Sub Bezier a(), b()
  Print "own curve"
End Sub
Sub ReDim n
  Print "own size"; n
End Sub
Function Trim$(s$)
  Trim$ = "<" + s$ + ">"
End Function
