Sub Try(t$, p$)
  Local n%, at% = Instr(t$, p$, n%)
  Print p$; at%; n%
End Sub
Try "a{b", "a{b"
Try "x-y]", "[-\]]"
Try "a&&b", "[&~]+"
Try "#1 x", "#\d x"
Try "aaa", "a{,2}"
Try "zAz", "\x41"
Try "a-c", "[c-]+"
Try "<a>", "\<a"
Try "-5", "-?\d*"
Print Instr("a" + Chr$(200) + Chr$(10), Chr$(200) + ".", n); n
On Error Skip : Print Instr("a", "(a", n)
Print MM.ErrMsg$
