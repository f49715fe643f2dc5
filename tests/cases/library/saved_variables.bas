Dim Integer count = -5
Dim scores(2) = (0.1, 1e300, -3), who$ = "A " + Chr$(0)
Var Restore
Var Save count, scores()
Var Save who$
Open Dir$("*.vars") For Input As #1
Do While Not Eof(#1) : Line Input #1, text$ : Print text$ : Loop
Close #1
Clear
On Error Skip : Var Restore
Print MM.ErrMsg$
Dim scores(2) : Var Restore : Print count; scores(0) = 0.1; scores(1); Len(who$)
Var Clear : count = 1 : Var Restore : Print count; Len(Dir$("*.vars"))
Var Save count : Open Dir$("*.vars") For Output As #1 : Print #1, "Hotline saved variables, version 2" : Close #1
On Error Skip : Var Save count
Print Instr(MM.ErrMsg$, ".vars is of version 2") > 0
