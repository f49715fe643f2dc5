For i = 1 To 2 : GoSub frame : Next
GoTo help
frame: Print "frame"; i : Return
help:
Print "help"
