' The board reads a float with C's strtod, which knows the words that PRINT writes.
Open "table.csv" For Output As #1
Print #1, "NaN, inf,-Infinity,nan,n/a"
Close #1
Open "table.csv" For Input As #1
Input #1, a, b, c, d%, e
Print Str$(a); " "; Str$(b); " "; Str$(c); d%; e
Print Str$(Val("nan")); " "; Str$(Val("-INF")); Val("in"); Val("na")
' It takes them from the start of any word.
Print Str$(Val("Info")); " "; Str$(Val("Nancy"))
