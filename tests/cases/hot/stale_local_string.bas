' The bytes of a new LOCAL string are zeros, even where compiled code has had its temporaries.
Dim i%, n%, t$, a$ = String$(100, "a")
For i% = 1 To 1000
  t$ = UCase$(a$)
  If FirstCode%() Then Inc n%
Next
Print n%

Function FirstCode%()
  Local s$
  FirstCode% = Peek(Var s$, 1)
End Function
