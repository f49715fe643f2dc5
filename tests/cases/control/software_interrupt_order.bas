' Without a handler it does nothing, and choosing one does not raise it.
Interrupt
Interrupt Ring
Print "chosen"
Interrupt : Print "next statement"
' One that is raised in a handler runs once, when that has ended.
again = 1
Interrupt : Print "after both"
Interrupt Labelled
Interrupt : Print "after the label"
Interrupt 0
Interrupt : Print "off"
End
Sub Ring
  Print "ring"
  If again Then again = 0 : Interrupt : Interrupt
  Print "rung"
End Sub
Labelled:
Print "label"
IReturn
