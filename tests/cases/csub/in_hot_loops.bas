' Compiled code must see what a CSUB writes, through its arguments or through an address that it has kept.
Dim n%, kept% = 1, sum%, a%(3), s$
Keep Peek(VarAddr kept%)
For i% = 1 To 300
  Bump n%, i%
  sum% = sum% + n% + kept%
  Touch
  sum% = sum% + kept%
  Bump a%(i% Mod 4), i% / 2
Next
Print n%; kept%; sum%; a%(0); a%(3)
For i% = 1 To 300
  Bump i%, 1
  sum% = sum% + Outer%(i%)
  Call "Bump", sum%, Outer%(1)
Next
Print i%; sum%

Function Outer%(seed%)
  Local own% = seed%, few%(2), j%
  Keep Peek(VarAddr own%)
  For j% = 0 To 2
    Inner own%
    Touch
    Bump few%(j%), own%
  Next
  Outer% = few%(0) + few%(2)
End Function

Sub Inner(x%)
  Local step2% = 1
  Bump step2%, 1
  Bump x%, step2%
End Sub

' void main(long long *n, long long *by) { *n += *by; }
CSub Bump Integer, Integer
  00000000
  6802B530 680C6843 1912684D 6002416B BD306043
End CSub
' void main(int *address) { CFuncRam[0] = *address; }
CSub Keep Integer
  00000000
  68024B03 69DB681B 601A6FDB 46C04770 E000ED08
End CSub
' void main(void) { *(long long *)CFuncRam[0] += 3; }
CSub Touch
  00000000
  2500B530 4B062403 69DB681B 68196FDB 684B680A 416B1912 604B600A 46C0BD30 E000ED08
End CSub
