On Error Skip : Dim a(20000000000)
Print MM.ErrMsg$
