Type Point
  x As Integer
End Type
Type Size
  w As Integer
End Type
Dim area As Size
Sub Plot p As Point
End Sub
On Error Ignore
For k = 1 To 30 : a$ = String$(3, "") : Next
Print MM.ErrMsg$
For code = 230 To 260 : Inc n : a$ = Str$(Rnd) + String$(3, code) : Next
Print MM.ErrMsg$
k = 1, 2
Print MM.ErrMsg$
Plot area
Print MM.ErrMsg$
GoTo a_label_of_more_than_32_characters
Print MM.ErrMsg$
