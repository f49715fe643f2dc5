' What a CSUB draws is what the commands draw. It can also write packed pixels into a frame buffer.
Mode 2
Shapes w%, h%
Print w%; h%; : by_csub% = Sum%()
Cls
Pixel 3, 40, RGB(Red)
Line 10, 30, 60, 55, 1, RGB(Green)
Box 70, 30, 11, 6, 0, , RGB(Blue)
Circle 100, 45, 12, 2, 1.5, RGB(Yellow), RGB(Cyan)
Triangle 130, 30, 150, 35, 135, 58, RGB(White), RGB(Magenta)
GUI Bitmap 5, 50, &H81, 8, 1, 2, RGB(White), RGB(Blue)
Box 20, 56, 2, 1, 0, , RGB(Blue)
Print by_csub% = Sum%(); by_csub% <> 0
Packed n%, 0
Print Hex$(n%); " "; Hex$(Pixel(0, 100)); " "; Hex$(Pixel(1, 100))
Packed n%, MM.Info(WriteBuff) + 1
Print Hex$(Pixel(2, 100))
Scroll
Print Hex$(Pixel(0, 97))
Mode 1
Packed n%, 0
Print Pixel(1, 200) <> 0; Pixel(3, 200) <> 0; Pixel(4, 200) <> 0
Mode 4
Packed n%, 0
Print Hex$(Pixel(0, 25))

Function Sum%()
  Local x%, y%
  For y% = 28 To 60 : For x% = 0 To 159
    Sum% = (Sum% * 31 + Pixel(x%, y%)) Mod 1000000007
  Next : Next
End Function

' void main(long long *w, long long *h) {
'   char dots = 0x81, block[6];
'   *w = HRes; *h = VRes;
'   DrawPixel(3, 40, 0xFF0000);
'   DrawLine(10, 30, 60, 55, 1, 0x00FF00);
'   DrawRectangle(80, 35, 70, 30, 0x0000FF);
'   DrawCircle(100, 45, 12, 2, 0xFFFF00, 0x00FFFF, 1.5);
'   DrawTriangle(130, 30, 150, 35, 135, 58, 0xFFFFFF, 0xFF00FF);
'   DrawBitmap(5, 50, 8, 1, 2, 0xFFFFFF, 0x0000FF, &dots);
'   ReadBuffer(70, 30, 71, 30, block); DrawBuffer(20, 56, 21, 56, block);
' }
CSub Shapes Integer, Integer
  00000000
  2517B5F0 B0892381 446D4C3A 6823702B 69DB27FF 68126CDA 22006002 6D186042 680033EC C105681B
  212832FF 681B2003 47980412 682322FF 69DB0212 22019201 6C1E9200 2337211E 323B200A 682347B0
  69DB2246 6B9B2123 681E9700 231E2050 200047B0 49246823 69DB4A24 91039002 4A239201 92003394
  220C681E 212D2302 47B02064 4A1F6823 920369DB 33984A1E 223A9202 324D9201 681B9200 001E211E
  23232082 47B0320F 4A176823 213269DB 92016BDB 95032202 97029200 2005681E 32062301 682347B0
  69DBAD06 6EDB2247 681E9500 2046231E 47B00019 22156823 201469DB 95006E9B 2338681C 47A00019
  BDF0B009 E000ED08 3FF80000 0000FFFF 00FFFF00 00FF00FF 00FFFFFF
End CSub
' void main(long long *n, int *given) {
'   unsigned char *pixels = *given ? (unsigned char *)*given : WriteBuf;
'   pixels[16000] = 0x18;
'   *n = *(volatile unsigned short *)(WriteBuf + 16000);
' }
CSub Packed Integer, Integer
  00000000
  B510680B 2B00490A 680BD104 33DC69DB 681B681B 241822FA 549C0192 69DB680B 681B33DC 5A9B681B
  23006003 BD106043 E000ED08
End CSub
' void main(void) { ScrollLCD(3, 0); }
CSub Scroll
  00000000
  B5104B05 2100681B 200369DB 6FDB3304 4798681B 46C0BD10 E000ED08
End CSub
