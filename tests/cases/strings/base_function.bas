Print Base$(36, 1295); " "; Base$(3, 10, 5); " "; Base$(10, -42, 5); " "; Base$(16, -1); " "; Base$(7, 0)
Print Hex$(255, 4); " "; Oct$(8); " "; Bin$(5, 1); " "; Oct$(-1)
On Error Skip : Print Base$(37, 1)
Print MM.ErrMsg$
