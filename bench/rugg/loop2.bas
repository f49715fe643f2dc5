Const REPS = 1
' A loop made of IF and a line number.
10 FOR R = 1 TO REPS
20 K = 0
30 K = K + 1
40 IF K < 1000 THEN 30
50 T = T + K + A
60 NEXT R
70 PRINT STR$(T, 0, 0)
80 END
