Dim device1, key1, layout(1, 1)
For pass = 1 To 2
  Try key1
Next
Sub Try passed
  Local own, table(1, 1)
  Static kept
  On Error Skip
  IR own, key1, Report
  Report
  On Error Skip
  IR device1, own, Report
  Report
  On Error Skip
  Keypad own, Report, GP0, GP1, GP2, GP3, GP4, GP5, GP6
  Report
  On Error Skip
  Keypad table(), key1, Report, GP0, 2, GP2, 2
  Report
  On Error Skip
  Device Keypad layout(), own, Report, GP0, 2, GP2, 2
  Report
  IR kept, passed, Report
  IR Send own, own, own
  IR Close
  Keypad layout(), passed, Report, GP0, 2, GP2, 2
  Keypad Close
End Sub
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
