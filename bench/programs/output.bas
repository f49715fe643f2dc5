Const REPS = 1
' Writes a file with PRINT, reads it back by lines, and then prints a table.
Dim Integer i, total
Open "output.tmp" For Output As #1
For i = 1 To REPS * 100 : Print #1, "item"; i; ","; i Mod 97 : Next
Close #1
Open "output.tmp" For Input As #1
Do Until Eof(#1)
  Line Input #1, s$
  Inc total, Len(s$)
Loop
Close #1
Kill "output.tmp"
Print total
For i = 1 To REPS * 100 : Print i; Tab(12); (i Mod 1000) / 8 : Next
