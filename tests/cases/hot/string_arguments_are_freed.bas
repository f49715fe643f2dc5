' The copies of a call's arguments are freed once its parameters have them.
Dim a$ = String$(255, "x")
Print Deep(0)
Function Deep(n, p0$, p1$, p2$, p3$, p4$, p5$, p6$, p7$, p8$, p9$, p10$, p11$, p12$, p13$, p14$, p15$, p16$, p17$, p18$, p19$, p20$, p21$)
  If n = 9000 Then Deep = n : Exit Function
  Deep = Deep(n + 1, (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$), (a$))
End Function
