Dim whole%(1) = (1, 2), target%(1), odd(1), huge(1) = (1e30, 1), grid(1, 1)
nan = Sin(Exp(1000))
odd(0) = nan
For turn = 1 To 13
  On Error Ignore
  Select Case turn
    Case 1 : Math Set nan, target%()
    Case 2 : Math Add odd(), 1, target%()
    Case 3 : Math Add whole%(), nan, target%()
    Case 4 : Math Scale odd(), 2, target%()
    Case 5 : Math Scale whole%(), nan, target%()
    Case 6 : Math Scale whole%(), 1e30, target%()
    Case 7 : Math Power odd(), 3, target%()
    Case 8 : Math Clamp odd(), 0, 1, target%()
    Case 9 : Math Interpolate odd(), huge(), 0.5, target%()
    Case 10 : Math C_And huge(), huge(), odd()
    Case 11 : Math Slice grid(), nan, , odd()
    Case 12 : t$ = String$(2, nan)
    Case 13 : Math Window whole%(), nan, 1, target%()
  End Select
  Print turn; " "; MM.ErrMsg$
Next
On Error Abort
Math Scale odd(), 2, huge()
Math Scale whole%(), 1.75, target%()
Print huge(0); target%(0); target%(1)
