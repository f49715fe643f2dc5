Dim samples%(99)
Play Tone 440, 440
On Error Skip
Play Array samples%(), samples%(), 8000
Report
Play Tone 440, 440, 20, Done
Do : Pause 10 : Loop Until ended
Play Tone 440, 440, 20
Pause 200
Print ended
Sub Done
  Inc ended
End Sub
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
