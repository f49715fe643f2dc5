Library Load "more.inc"
Trace On
CallBack
Trace Off
Print
Trace List 5
End
Sub Own
End Sub
