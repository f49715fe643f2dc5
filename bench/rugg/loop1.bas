Const REPS = 1
' An empty FOR loop.
10 FOR R = 1 TO REPS
20 FOR K = 1 TO 1000 : NEXT K
30 T = T + K + A
40 NEXT R
50 PRINT STR$(T, 0, 0)
60 END
