Const REPS = 1
' Many small routines, as astronomy programs have them: arrays as vectors, results by reference.
Option Explicit
Const BODIES = 8, TURN = 2 * Pi
Dim axis(BODIES), ecc(BODIES), tilt(BODIES), node(BODIES), phase(BODIES)
Dim r, b, day, total, nearest, ra, dec, range
For b = 1 To BODIES
  axis(b) = 0.4 * 1.6 ^ (b - 1) : ecc(b) = 0.02 * b : tilt(b) = 0.015 * b
  node(b) = 0.7 * b : phase(b) = 1.3 * b
Next
For r = 1 To REPS
  For day = 0 To 19
    nearest = 1000
    For b = 1 To BODIES
      If b <> 3 Then
        Observe b, (r Mod 50) * 20 + day, ra, dec, range
        nearest = Lesser(nearest, range)
        total = total + Sector(ra) + Band(dec)
      EndIf
    Next
    total = total + Int(nearest * 10)
  Next
Next
Print Str$(total, 0, 0)

Sub Observe(body, t, ra, dec, range)
  Local home(2), there(2), sight(2)
  Position 3, t, home()
  Position body, t, there()
  Difference there(), home(), sight()
  Position body, t - Magnitude(sight()) / 173, there()
  Difference there(), home(), sight()
  TurnAboutX sight(), 0.409
  Spherical sight(), ra, dec, range
End Sub

Sub Position(body, t, p())
  Local e = Eccentric(MeanAnomaly(body, t), ecc(body))
  p(0) = axis(body) * (Cos(e) - ecc(body))
  p(1) = MinorAxis(axis(body), ecc(body)) * Sin(e)
  p(2) = 0
  TurnAboutX p(), tilt(body)
  TurnAboutZ p(), node(body)
End Sub

Function MeanAnomaly(body, t)
  MeanAnomaly = Wrapped(phase(body) + TURN * t / Period(axis(body)))
End Function

Function Period(a)
  Period = 365.25 * a * Sqr(a)
End Function

Function MinorAxis(a, e)
  MinorAxis = a * Sqr(1 - e * e)
End Function

Function Wrapped(angle)
  Wrapped = angle - TURN * Int(angle / TURN)
End Function

Function Eccentric(m, e)
  Local change
  Eccentric = m
  Do
    change = (Eccentric - e * Sin(Eccentric) - m) / (1 - e * Cos(Eccentric))
    Eccentric = Eccentric - change
  Loop Until Abs(change) < 1e-6
End Function

Sub Turn2(x, y, angle)
  Local c = Cos(angle), s = Sin(angle), old = x
  x = c * old - s * y
  y = s * old + c * y
End Sub

Sub TurnAboutX(v(), angle)
  Turn2 v(1), v(2), angle
End Sub

Sub TurnAboutZ(v(), angle)
  Turn2 v(0), v(1), angle
End Sub

Sub Difference(u(), v(), w())
  Local i
  For i = 0 To 2 : w(i) = u(i) - v(i) : Next
End Sub

Function Dot(u(), v())
  Local i
  For i = 0 To 2 : Dot = Dot + u(i) * v(i) : Next
End Function

Function Magnitude(v())
  Magnitude = Sqr(Dot(v(), v()))
End Function

Sub Spherical(v(), ra, dec, range)
  range = Magnitude(v())
  ra = Wrapped(Atan2(v(1), v(0)))
  dec = Asin(v(2) / range)
End Sub

Function Lesser(x, y)
  If x < y Then Lesser = x Else Lesser = y
End Function

Function Sector(ra)
  Sector = Int(ra / TURN * 24)
End Function

Function Band(dec)
  Band = Int((dec + Pi / 2) * 10)
End Function
