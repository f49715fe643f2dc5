' Sparks fall and bounce, and the program counts where they land.
Option Explicit
Const SPARKS = 60, GROUND = 100
Dim x(SPARKS), y(SPARKS), fall(SPARKS), fastest
Dim Integer landed(9), frame, i

For i = 1 To SPARKS
  x(i) = i * 37 Mod 100 : y(i) = i Mod 7 * 5
Next
For frame = 1 To 200
  MoveSparks
Next
For i = 0 To 9 : Print landed(i); : Next
Print
Print "Fastest:"; fastest
End

Sub MoveSparks
  Local Integer n
  For n = 1 To SPARKS
    Inc fall(n), 0.25
    Inc y(n), fall(n)
    fastest = Max(fastest, fall(n))
    If y(n) > GROUND Then
      y(n) = GROUND
      fall(n) = -fall(n) * 0.6
      Inc landed(x(n) \ 10 Mod 10)
    EndIf
  Next
End Sub
