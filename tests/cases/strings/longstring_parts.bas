Dim a%(100), b%(100), tiny%(1)
For i = 1 To 30 : LongString Append a%(), "0123456789" : Next
Print LLen(a%()); " "; LGetStr$(a%(), 295, 20); Len(LGetStr$(a%(), 400, 5))
LongString Left b%(), a%(), 3 : LongString Print b%()
LongString Right b%(), a%(), 4 : LongString Concat b%(), b%() : LongString Print b%()
LongString Mid b%(), a%(), 298 : LongString Print b%()
Print LCompare(a%(), b%()); LCompare(b%(), a%()); : LongString Copy b%(), a%() : Print LCompare(a%(), b%())
LongString Mid b%(), b%(), 3, 5 : LongString Print b%()
LMid(b%(), 2, 1) = "three" : LongString Print b%()
LMid(b%(), 2, 5) = "" : LMid(b%(), 3) = "xyz" : LongString Print b%()
Print LInStr(a%(), "90", 280); LInStr(a%(), "[5-7]+", 290, size); size; LInStr(a%(), "x", , size); size
On Error Skip : LongString Copy tiny%(), a%()
Print MM.ErrMsg$
tiny%(0) = 1000000 : Print LLen(tiny%())
