' The main program.
If MM.Info(Flash) = 0 And Not MM.Persistent Then
  Ram File Load 2, "second.inc"
  Ram Save 1
  On Error Skip
  Ram File Load 1, "second.inc"
  Print MM.ErrMsg$
  Ram List
  Ram List 2
  On Error Skip
  Ram Run 3
  Print MM.ErrMsg$
  Save Persistent 1
  x = 1
  Ram Run 2
EndIf
Print "slot"; MM.Info(Flash)
If MM.Info(Flash) = 1 Then Ram Erase All : Ram Run 0
Ram Run 1
