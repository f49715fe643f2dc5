If 0 Then
  Print "no"
ElseIf 1
EndIf
