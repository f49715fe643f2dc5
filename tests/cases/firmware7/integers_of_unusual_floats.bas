Dim a(3)
huge = Exp(1000)
nan = Sin(huge)
Print huge; " "; -huge; " "; nan; " "; -1e308 * 10
For turn = 1 To 9
  On Error Ignore
  Select Case turn
    Case 1 : n% = nan
    Case 2 : x = Int(1e19)
    Case 3 : x = Fix(-huge)
    Case 4 : x = Int(nan)
    Case 5 : x = a(nan)
    Case 6 : x = nan And 1
    Case 7 : x = Inv nan
    Case 8 : t$ = Chr$(nan)
    Case 9 : x = 1e308 - -1e308
  End Select
  Print MM.ErrMsg$
Next
Print Int(-9e18); Fix(9e18)
