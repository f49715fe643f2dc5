Dim String text = "banana", wanted = "an", pattern = "n.n"
Dim Integer size, start = 3
Print Instr(start, text, wanted); Instr(text, pattern, size); size; Instr(4, text, "a$", size); size
Option Escape
Print Instr("a 12", "\d+", size); size; Instr(1, "a\tb", "\t")
