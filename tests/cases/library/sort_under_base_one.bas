Option Base 1
Dim n%(5) = (5, 4, 9, 2, 1), at%(5), f(4) = (2.5, -1, 0, -7)
Sort n%(), at%(), 0, 2 : Math V_Print n%() : Math V_Print at%()
Sort f() : Print f(1); f(2); f(3); f(4)
Dim s$(4) = ("b", "", "B", "a")
Sort s$(), , 7 : Print s$(1); "|"; s$(2); s$(3); s$(4)
