' A CSUB can call another by its address, or instructions that the program has put in an array.
Dim code%(1), n% = 5
Apply Peek(CFunAddr Triple), n% : Print n%
' ADDS r0, #7 and BX lr.
code%(0) = &H47703007
Apply Peek(VarAddr code%()), n% : Print n%
Poke Var code%(), 0, 100
Apply Peek(VarAddr code%()), n% : Print n%

' void main(int *address, int *n) { *n = ((int (*)(int))(*address | 1))(*n); }
CSub Apply Integer, Integer
  00000000
  68022301 6808B510 000C4313 60204798 46C0BD10
End CSub
CSub Triple
  00000001
  DE00DE00 ' Two undefined instructions come before the entry point.
  18400041 00004770 ' LSLS r1, r0, #1; ADDS r0, r0, r1; BX lr
End CSub
