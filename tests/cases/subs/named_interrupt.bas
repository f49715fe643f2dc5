Interrupt
Sub Interrupt
  Print "the program's own"
End Sub
