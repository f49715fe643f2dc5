' Times some everyday work. Run it on a board, and then with
'   hotline board_times.bas --board NAME --cpu-speed MHZ --pace board --virtual-time --headless
' to see how near Hotline's predictions are. It takes a few seconds.
Option Explicit
Const PASSES = 5000, MOST = 12
Dim title$(MOST) Length 20
Dim Float taken(MOST), began, x, y
Dim Integer tests, i, n, table(99)
Dim s$

Start "Empty loop"
For i = 1 To PASSES * 10
Next
Finish
Integers "Integers"
Start "Floats"
For i = 1 To PASSES
  x = i * 0.25 + 1.5
  y = (x * x - y) / (x + 2)
Next
Finish
Start "Trigonometry"
For i = 1 To PASSES
  x = Sin(i / 1000) + Sqr(i)
Next
Finish
Start "Strings"
For i = 1 To PASSES
  s$ = "Level " + Str$(i)
  n = Instr(s$, "7") + Len(Mid$(s$, 3, 4))
Next
Finish
Start "Decisions"
For i = 1 To PASSES
  If i Mod 3 = 0 Then Inc n
  Select Case i And 3
    Case 0
      n = 0
    Case 1, 2
      Inc n
  End Select
Next
Finish
Start "Calls"
For i = 1 To PASSES
  n = Larger(i, 100)
Next
Finish

' A board may have no screen, and a build may have no trace cache.
On Error Skip
Pixel 0, 0
If MM.ErrNo = 0 Then Drawing
On Error Clear
On Error Skip
Option TraceCache On
If MM.ErrNo = 0 Then Integers "Integers, cached"

Print MM.Device$; " at"; Val(MM.Info$(CPUSpeed)) \ 1000000; " MHz"
For i = 1 To tests
  Print title$(i); Tab(20); Str$(taken(i), 6, 0); " ms"
Next
End

Sub Start(what$)
  Inc tests
  title$(tests) = what$
  began = Timer
End Sub

Sub Finish
  taken(tests) = Timer - began
End Sub

Sub Integers(what$)
  Start what$
  For i = 1 To PASSES
    n = (i * 7 + 3) Mod 100
    table(n) = table(n) + i
  Next
  Finish
End Sub

Sub Drawing
  Start "Shapes"
  For i = 1 To 200
    Box i, 20, 40, 40, 1, RGB(white), RGB(blue)
    Circle 100, 100, i \ 4 + 1
    Line 0, 0, i, 200
  Next
  Finish
  Start "Text"
  For i = 1 To 200
    Text 0, i, "Score 12345"
  Next
  Finish
  Start "Clearing"
  For i = 1 To 20
    CLS
  Next
  Finish
End Sub

Function Larger(a As Integer, b As Integer) As Integer
  Larger = a
  If b > a Then Larger = b
End Function
