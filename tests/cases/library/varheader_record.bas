' The record has a name, a type, a level, a size, the bounds, and the value or its address.
Dim grid%(3, 5) : grid%(0, 0) = 77
Sub Show
  Local Integer count = 258
  Local h% = Peek(VarHeader count)
  Print Chr$(Peek(Byte h%)); Peek(Byte h% + 5); Peek(Byte h% + 32); Peek(Byte h% + 33); Peek(Integer h% + 48)
End Sub
Show
h% = Peek(VarHeader grid%())
Print Peek(Byte h% + 32); Peek(Short h% + 36); Peek(Short h% + 38); Peek(Integer Peek(Word h% + 48))
On Error Skip
Poke Byte h% + 36, 9
Print MM.ErrMsg$
On Error Skip
h% = Peek(VarHeader absent)
Print MM.ErrMsg$
