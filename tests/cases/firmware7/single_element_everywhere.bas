Option Base 1
Dim row(3, 1) = (1, 2, 3), column(1, 3) = (4, 5, 6), product(1, 1), s$(1) = ("only")
Math M_Mult row(), column(), product()
Print product(1, 1); " "; s$(1)
ReDim Preserve s$(2)
ReDim Preserve s$(1)
Print s$(1); Bound(s$())
For i = 1 To 3 : Count : Next
On Error Skip : Dim none(0)
Print MM.ErrMsg$
Sub Count
  Static total%(1)
  Local own%(1)
  Inc own%(1)
  Inc total%(1), own%(1)
  Print total%(1)
End Sub
