Option Base 1
Type Code
  letters As String Length 2
End Type
Type Pair
  first As String Length 1
  second As Code
End Type
Type Row
  cells(3) As Integer
  last As Integer
End Type
Print Struct(Offset "Pair", "second"); Struct(SizeOf "Pair"); Struct(Offset "Row", "last")
Dim r As Row = (1, 2, 3, 4)
Print r.cells(1); r.cells(3); r.last
