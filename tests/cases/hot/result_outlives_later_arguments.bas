' A FUNCTION's result must survive while the arguments of a built-in are laid out.
s$ = "banana"
For i = 1 To 300
  total = total + Instr(Start%(i), s$, Mid$(s$, 2, 2)) + Len(Str$(i, Start%(i)))
Next
Print total

Function Start%(n)
  Start% = 1 + n Mod 4
End Function
