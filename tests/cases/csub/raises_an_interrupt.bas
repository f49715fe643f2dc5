' A CSUB sets CSubComplete, and the handler runs once at the end of that pass of the loop.
Dim Integer i, calls, total, seen
Signal 1, seen
Print "Without a handler:"; seen
Interrupt Count
For i = 1 To 3000
  If i Mod 3 = 0 Then Signal 1, seen
  If i Mod 6 = 0 Then Signal 0, seen
Next
Print calls; total; seen

Sub Count
  Inc calls
  Inc total, i
End Sub

' void main(char *wanted, long long *seen) {
'   Interrupt = *wanted;
'   *seen += *(volatile char *)&Interrupt;
' }
CSub Signal Integer, Integer
  00000000
  B5304A0A 78006813 250069DB 681B33C0 68137018 33C069DB 781B681B 680A001C 1912684B 600A416B
  BD30604B E000ED08
End CSub
