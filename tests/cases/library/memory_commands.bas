Dim a%(3), b%(3), nibbles%(17), f(2)
p% = Peek(VarAddr a%()) : q% = Peek(VarAddr b%())
Memory Set p%, &HAB, 3 : Memory Set Short p% + 4, &H1234, 2 : Print Hex$(a%(0))
Memory Copy p%, p% + 1, 7 : Print Hex$(a%(0))
Memory Set Integer q%, 7, 2, 2 : Memory Copy Integer q%, p%, 2, 2, 3 : Print a%(0); a%(1); a%(3)
Memory Set Float Peek(VarAddr f()), 1.5, 3 : Print Math(Sum f())
For i = 0 To 17 : nibbles%(i) = i : Next : Math Set 0, a%()
Memory Pack nibbles%(), a%(), 18, 4 : Print Hex$(a%(0)); " "; Hex$(a%(1))
Memory Unpack p%, b%(), 4, 16 : Math V_Print b%(), Hex
Print Hex$(Peek(BP p%)); Hex$(Peek(BP p%)); Hex$(Peek(SP p%)); Hex$(Peek(WP p%)); p% - Peek(VarAddr a%())
Open "data.bin" For Output As #1 : Memory Print #1, 9, a%() : Close #1
Open "data.bin" For Input As #1 : Memory Input #1, 1, b%() : Print Hex$(b%(0)); LInput(a%(), #1, 20); LGetByte(a%(), 0)
On Error Skip : Memory Input #1, 1, b%()
Print MM.ErrMsg$
On Error Skip : Poke Word q% + 2, 0
Print MM.ErrMsg$
On Error Skip : Memory Set q%, 0, 33
Print Right$(MM.ErrMsg$, 24); " "; Hex$(b%(0))
