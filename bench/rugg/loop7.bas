Const REPS = 1
' The same, storing into an array.
10 DIM M(5)
20 FOR R = 1 TO REPS
30 K = 0
40 K = K + 1
50 A = K / 2 * 3 + 4 - 5
60 GOSUB 900
70 FOR L = 1 TO 5 : M(L) = A : NEXT L
80 IF K < 1000 THEN 40
90 T = T + K + A
100 NEXT R
110 PRINT STR$(T, 0, 0)
120 END
900 RETURN
