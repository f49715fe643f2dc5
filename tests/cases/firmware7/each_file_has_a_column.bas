Open "a.txt" For Output As #1
Open "b.txt" For Output As #2
Print #1, "one";
Print #2, "second",;
Print #1, Tab(6); Loud$(); Tab(10); "|"
Print #2, Tab(11); "|"
Print Pos
Close #1, #2
Open "a.txt" For Input As #1 : Line Input #1, l$ : Print l$
Open "b.txt" For Input As #2 : Line Input #2, l$ : Print l$
Function Loud$()
  Print "ab"; Tab(4); "c";
  Loud$ = "x"
End Function
