' Where an operator follows one that binds at least as tightly, the operand between them is 0.
For k = 1 To 20
  a = k > = 1
  b = k = = 0
  c = k * * 2
  d = Abs(-k < > 0)
  Select Case -k
    Case Is < > 0 : e = 5
  End Select
Next
Print a; b; c; d; e
On Error Skip
Print 1 + * 2
Print MM.ErrMsg$
On Error Skip
Print "a" < > "b"
Print MM.ErrMsg$
Print 1.2.3.4; 1.2.3E2; 1.2.3456789012345678
