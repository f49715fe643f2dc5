' Older CSUBs have the address of one chip's call table built in, or are given it.
x! = 3 : For2040 x! : Print x!
For2350 x! : Print x!
Given MM.Info(CallTable), x! : Print x!
On Error Skip
Either x!
Print MM.ErrMsg$

' void main(double *x) { *x = (*(double (**)(double, double))0x10000374)(*x, *x); }
CSub For2040 Float
  00000000
  B5704B05 0004681D 68006841 000B0002 602047A8 BD706061 10000374
End CSub
' void main(double *x) { *x = (*(double (**)(long long))0x100002C0)(12); }
CSub For2350 Float
  00000000
  B5104B04 0004681B 2100200C 60204798 BD106061 100002C0
End CSub
' void main(int *table, double *x) { *x = (*(double (**)(double, double))(*table + 0xA4))(*x, *x); }
CSub Given Integer, Float
  00000000
  680EB5F8 6803684F 33A4000C 0032681D 0030003B 47A80039 60616020 46C0BDF8
End CSub
' void main(double *x) { *x = (*(double (**)(double, double))0x100002DC)(*x, *x); }
CSub Either Float
  00000000
  B5704B05 0004681D 68006841 000B0002 602047A8 BD706061 100002DC
End CSub
