Type Point
  x As Integer
  y As Float
  tag As String Length 4
  pair(2) As Integer
End Type
Const fixed% = 3
Dim whole% = 2, real! = 1.5, text$ = "abc", brief$ Length 3, plain = 1
Dim pass%, gotint%, gotfloat!, gottext$
Dim String bare = "b"
Dim inf! = Str2bin(Single, Bin2str$(Uint32, &H7F800000)), nan! = Str2bin(Single, Bin2str$(Uint32, &H7FC00000))
Dim least% = &H8000000000000000, most% = &H7FFFFFFFFFFFFFFF, full$ = String$(255, "z"), none$
Dim base% = MM.Info(Option Base)
Dim ints%(base% + 3) = (1, 2, 3, 4), floats!(base% + 3) = (4, 3.5, 2, 1), more!(base% + 3), long%(40)
Dim three!(base% + 2) = (1, 2, 3), five!(base% + 4) = (1, 0, 0, 0, 1), sixteen%(base% + 15), pid!(base% + 13)
Dim square!(base% + 1, base% + 1) = (1, 2, 3, 4), other!(base% + 1, base% + 1), pairs!(base% + 1, base% + 3)
Dim wildints%(base% + 3) = (most%, least%, -1, 2147483647), cube%(2, 2, 2)
Dim wild!(base% + 3) = (nan!, inf!, -1e308, 1e-320), wildsquare!(base% + 1, base% + 1) = (1e308, nan!, -inf!, 0)
Dim words$(base% + 3) Length 5 = ("b", "", "A", "fives"), grid$(2, 2)
Dim loneint%(base%), lonefloat!(base%), lonesquare!(base%, base%), loneword$(base%)
Dim spot As Point, spots(base% + 3) As Point
Dim at% = Peek(VarAddr long%())
pid!(base% + 8) = 0.01
LongString Append long%(), "{" + Chr$(34) + "a" + Chr$(34) + ":[1,2.5e300]} and more"
Open "data.txt" For Random As #1 : Print #1, "1,two" : Seek #1, 1
Sub Handler
  Inc plain
End Sub
CSub Table
  00000000 11223344
End CSub
On Error Ignore
