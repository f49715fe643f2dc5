' A CSUB prints, allocates memory and raises errors through the call table.
Report 255, 3.14159
Make address%
Print Peek(Word address%); Peek(Word address% + 252)
Drop address%
On Error Skip
Print Peek(Word address%)
Print MM.ErrNo <> 0
On Error Skip
Drop 1234
Print MM.ErrMsg$
For i% = 1 To 3 : Count n% : Print n%; : Next : Print
On Error Skip
Refuse
Print MM.ErrMsg$

' void main(long long *n, double *x) {
'   char *text = GetTempMemory(80);
'   IntToStr(text, *n, 16); MMPrintString(text); putConsole(' ', 1);
'   IntToStr(text, -*n, 10); MMPrintString(text); putConsole(' ', 1);
'   FloatToStr(text, *x, 2, 3, '0'); MMPrintString(text); MMPrintString(" done\r\n");
' }
CSub Report Integer, Float
  00000000
  4C27B5F0 6823B085 69DB0007 6B1B2050 4798000E 687B683A 20100005 69C96821 6A499000 47880028
  00286823 6A1B69DB 68234798 69DB2101 685B2020 68384798 23006879 418B4242 6821200A 900069C9
  00286A49 68234788 69DB0028 47986A1B 21016823 202069DB 4798685B 68736832 68212030 900269C9
  9001382D 90003801 00286F09 68234788 69DB0028 47986A1B 48046823 447869DB 47986A1B BDF0B005
  E000ED08 0000000E 6E6F6420 000A0D65
End CSub
' void main(long long *address) { int *block = GetMemory(4); *block = 77; *address = (int)block; }
CSub Make Integer
  00000000
  B5104B06 0004681B 200469DB 47986ADB 6003234D 17C06020 BD106060 E000ED08
End CSub
' void main(int *address) { FreeMemory((void *)*address); }
CSub Drop Integer
  00000000
  B5104B03 6800681B 6B5B69DB BD104798 E000ED08
End CSub
' void main(long long *n) { *n = ++CFuncRam[63]; }
CSub Count Integer
  00000000
  681B4B05 6FDA69DB 681332FC 60133301 17DB6003 47706043 E000ED08
End CSub
' void main(void) { error("No such luck"); }
CSub Refuse
  00000000
  B5104B04 4804681B 447869DB 47986D9B 46C0BD10 E000ED08 0000000E 73206F4E 20686375 6B63756C
  00000000
End CSub
