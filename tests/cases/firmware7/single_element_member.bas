Type crate
  only(0) As Integer
  row(2, 0) As Float
  after As Integer
End Type
Dim b As crate
For i = 1 To 3
  Inc b.only(0), i
  b.row(i - 1, 0) = i / 2
Next
Print b.only(0); b.row(2, 0); b.after; Struct(SizeOf "crate")
On Error Skip : b.only(1) = 1
Print MM.ErrMsg$
