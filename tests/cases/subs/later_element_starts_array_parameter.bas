' An element in an array's place stands for the array from there on.
Dim row(4) = (1, 2, 3, 4, 5), grid(1, 2) = (1, 2, 3, 4, 5, 6)
Function Head(values())
  Inc values(1)
  Head = values(0) * 10 + Bound(values())
End Function
Sub Corner values()
  Print values(0, 0); Bound(values(), 2)
End Sub
For k = 1 To 30 : total = total + Head(row(2)) : Next
Print total; row(3)
Corner grid(1, 0)
On Error Skip
Sort row(k - 30)
Print MM.ErrMsg$
