Const REPS = 1
' A power, a logarithm and a sine.
10 FOR R = 1 TO REPS
20 K = 0
30 K = K + 1
40 A = K ^ 2 : B = LOG(K) : C = SIN(K)
50 IF K < 1000 THEN 30
60 T = T + K + A
70 NEXT R
80 PRINT STR$(T, 0, 0)
90 END
