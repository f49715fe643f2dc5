s$ = "one, two ,,'a,b' ,last"
For i = 1 To 7 : Print "["; Field$(s$, i); "]"; : Next : Print
Print Field$(s$, 4, ",", "'"); "|"; Field$(s$, 5, , "'"); "|"; Field$("a;b c", 3, "; ")
Print Field$("x,'open,end", 2, ",", "'"); "|"; Field$("", 1); "|"; Field$("a  b", 2, " ")
On Error Skip : Print Field$(s$, 0)
Print MM.ErrMsg$
