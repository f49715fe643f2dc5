Dim settings(13), levels%(1023)
settings(8) = 1
For pass = 1 To 2
  Try settings(), levels%()
Next
Sub Try passed(), given%()
  Local own(13), large%(1023), small%(3)
  Static kept(13)
  own(8) = 1 : kept(8) = 1
  On Error Skip
  Math PID Init 1, own(), 0
  Report
  On Error Skip
  Math PID Init 1, kept(), 0
  Report
  On Error Skip
  Math PID Init 1, passed(), 0
  Report
  On Error Skip
  Play Array given%(), small%(), 8000
  Report
  On Error Skip
  Play Array large%(), large%(), 8000
  Report
  If pass = 2 Then
    On Error Skip
    Play Load Sound large%()
    Report
    On Error Skip
    Play Load Sound given%()
    Report
  EndIf
End Sub
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
