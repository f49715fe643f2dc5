' Whatever would crash a board is an error that says what happened.
Dim a%(1), n%
On Error Ignore
Store 0 : Show
Store &H40014000 : Show
Store Peek(CFunAddr Store) : Print Right$(MM.ErrMsg$, 28)
Store Peek(VarAddr a%()) + 14 : Print Instr(MM.ErrMsg$, "at the end of a variable") > 0
Store Peek(VarAddr a%()) + 99999 : Print Instr(MM.ErrMsg$, "not inside a variable") > 0
Store : Show
Jump &H101 : Show
Jump &H100 : Show
Wide : Show
Trap : Show
Deep n% : Show
Reset : Show
Settings n% : Show
Hook : Show
Beyond : Show
Nowhere : Show
Empty : Show
Store 1, , 2 : Show
Store 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17 : Show

Sub Show
  Print MM.ErrMsg$
  On Error Clear
End Sub

' void main(int **address) { **address = 1; }
CSub Store Integer
  00000000
  68032201 4770601A
End CSub
' void main(void (**address)(void)) { (*address)(); }
CSub Jump Integer
  00000000
  6803B510 BD104798
End CSub
CSub Wide
  00000000 F0F1FB90 ' SDIV, which only the Cortex-M33 has.
End CSub
CSub Trap
  00000000 BE01BF00 ' NOP; BKPT
End CSub
' void main(volatile int *n) { volatile int room[100]; main(room); *n = 0; }
CSub Deep Integer
  00000000
  B0E4B510 46680004 FFFAF7FF 60232300 BD10B064
End CSub
' void main(void) { SoftReset(0); }
CSub Reset
  00000000
  B5104B03 69DB681B 47986D5B 46C0BD10 E000ED08
End CSub
' void main(int *n) { *n = Option.CPU_Speed; }
CSub Settings Integer
  00000000
  681B4B0A 338C69DB 1C99681B 1C5A7FC9 02097FD2 1CDA4311 33047FD2 04127FDB 061B430A 60034313
  46C04770 E000ED08
End CSub
' void main(void) { DrawRectangleVector = 1; }
CSub Hook
  00000000
  4B032201 69DB681B 601A6B9B 46C04770 E000ED08
End CSub
' void main(void) { (*(void (**)(void))(BaseAddress + 0x200))(); }
CSub Beyond
  00000000
  B5104B04 69DA681B 009B2380 479858D3 46C0BD10 E000ED08
End CSub
' void main(void) { MMPrintString(0); }
CSub Nowhere
  00000000
  B5104B03 2000681B 6A1B69DB BD104798 E000ED08
End CSub
CSub Empty
  00000000
End CSub
