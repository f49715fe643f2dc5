Dim a(3)
On Error Skip : Show (7 - 1) \ 2
Print MM.ErrMsg$
On Error Skip : Call "Show", (1), 2
Print MM.ErrMsg$
Show((7 - 1) \ 2)
On Error Skip : Whole
Print "["; MM.ErrMsg$; "]"
On Error Skip : Print Bound(a(), 2)
Print MM.ErrMsg$
On Error Skip : Print Bound(x)
Print MM.ErrMsg$
On Error Skip : abcdefghijklmnopqrstuvwxyz789012 = 1
Print MM.ErrMsg$
abcdefghijklmnopqrstuvwxyz78901 = 1
On Error Skip : Dim vast%(99999999)
Print MM.ErrMsg$
Sub Show n, m
  Print n
End Sub
Sub Whole list()
End Sub
