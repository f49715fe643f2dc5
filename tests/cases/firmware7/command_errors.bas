Type Pair
  x As Integer
  y As Integer
End Type
Dim p(3) As Pair, one As Pair
Dim brief$ Length 3, xs(3), ys(3), json%(99)
On Error Skip
Math Randomize 4294967296
Report
On Error Skip
Math Sinc xs(), ys(), 1, 4, 3, 0.2, xs(), ys()
Report
On Error Skip
x = Math(CRC8 p().x)
Report
plain$ = "abcdef"
On Error Skip
x = Math(Base64 Encode plain$, brief$)
Report
On Error Skip
SPI Read 4, brief$
Report
On Error Skip
I2C Read 9, 0, 4, brief$
Report
On Error Skip
Pause 2147483648
Report
On Error Skip
x = Peek(VarTbl, 0)
Report
On Error Skip
Poke VarTbl, 0, 0
Report
On Error Skip
x = MM.Info(Font Height)
Report
On Error Skip
x = MM.Info(Font Adress 1)
Report
On Error Skip
x = MM.Info(Flash Size)
Report
On Error Skip
text1$ = MM.Info$(Boot Time)
Report
On Error Skip
x = MM.Info(Font Address 1 2)
Report
Open "short.dat" For Output As #1 : Print #1, "123456789"; : Close #1
Open "short.dat" For Input As #1
On Error Skip
Struct Load #1, one
Report
LongString Append json%(), String$(129, "[")
LongString Append json%(), String$(129, "]")
On Error Skip
text1$ = Json$(json%(), "[0]")
Report
LongString Load json%(), 2, "{}"
On Error Skip
text1$ = Json$(json%(), String$(32, "k"))
Report
On Error Skip
text1$ = Json$(json%(), String$(31, "k") + "[12345]")
Report
On Error Skip
Option Symbols Off
Report
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
