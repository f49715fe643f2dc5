Data 7
Theirs: Data 8
Function First()
  Restore
  Read First
End Function
Sub Numbered
  GoSub 100
  GoSub 50 * 2
  Exit Sub
  100 Print "library 100" : Return
  200 Print "library 200" : Return
End Sub
