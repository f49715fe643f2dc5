Const REPS = 1
' The same, and an inner FOR loop.
10 FOR R = 1 TO REPS
20 K = 0
30 K = K + 1
40 A = K / 2 * 3 + 4 - 5
50 GOSUB 900
60 FOR L = 1 TO 5 : NEXT L
70 IF K < 1000 THEN 30
80 T = T + K + A
90 NEXT R
100 PRINT STR$(T, 0, 0)
110 END
900 RETURN
