' Every argument is a pointer: to the variable itself, or to a copy of a value or a constant.
Type Point
  x As Integer
  y As Integer
End Type
Const five% = 5
Dim n% = 21, a%(4) = (10, 20, 30, 40, 50), total%, f! = 1.5, s$ = "hello", p As Point
Dim words$(2) Length 7 = ("one", "two", "three")
Twice n% : Print n%
Twice((n%)) : Print n%
Twice n% + 0 : Twice five% : Print n%; five%
Twice a%(1) : Sum a%(), 5, total% : Print total%
Sum a%(3), 1.6, total% : Print total%
Twice fresh% : Print fresh%
p.y = 8 : Twice p.y : Print p.y
Sum2 p, total% : Print total%
Shout s$, 1, 0 : Print s$
Shout s$ + "x", 1, 0 : Print s$
Shout words$(), 3, 8 : Print words$(0); " "; words$(1); " "; words$(2)
Call "Twice", n% : Print n%
Execute "Twice n%" : Print n%
Many total%, 1, 2, 3, 4, 5, 6, 7, 8, 9 : Print total%
Many total%, 1, 2 : Print total%
Print Doubled%(4)
On Error Skip
Twice f!
Print MM.ErrMsg$
On Error Skip
Twice "a"
Print MM.ErrMsg$

Function Doubled%(x%)
  Local parts%(1) = (x%, 1)
  Twice parts%(0)
  Sum parts%(), 2, Doubled%
End Function

' void main(long long *n) { *n += *n; }
CSub Twice Integer
  00000000
  68436802 415B1892 60436002 46C04770
End CSub
' void main(long long *a, long long *count, long long *sum) {
'   *sum = 0;
'   for (int i = 0; i < *count; i++) *sum += a[i];
' }
CSub Sum(Integer, Integer, Integer)
  00000000
  2400B5F0 46942500 002F0026 601E4663 684B605F DC0442AB 680BD102 D80042A3 00E3BDF0 681A18C3
  18B6685B 2201415F 18A42300 E7E9415D
End CSub
' void main(long long *pair, long long *sum) { *sum = pair[0] + pair[1] + 100; }
CSub Sum2
  00000000
  6802B530 68846843 191268C5 2500416B 19122464 600A416B BD30604B
End CSub
' void main(unsigned char *s, int *count, int *stride) {
'   for (int e = 0; e < *count; e++, s += *stride)
'     for (int i = 1; i <= s[0]; i++) s[i] &= ~32;
' }
CSub Shout String, Integer, Integer
  00000000
  2400B570 680B2620 DC0B42A3 5CC5BD70 54C543B5 78053301 DAF8429D 34016813 E7F018C0 E7F62301
End CSub
' void main(long long *sum, int *a, int *b, int *c, int *d, int *e, int *f, int *g, int *h, int *i) {
'   *sum = c ? *a + *b + *c + *d + *e + *f + *g + *h + 100 * *i : -*b;
' }
CSub Many
  00000000
  B5106812 2B004254 6809D017 1852681B 9A0218D3 189B6812 68129A03 9A04189B 189B6812 68129A05
  9A06189B 189B6812 68149A07 43542264 6004191C 604417E4 46C0BD10
End CSub
