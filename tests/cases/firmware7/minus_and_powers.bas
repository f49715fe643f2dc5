x = 3
Print -2 ^ 2; (-2) ^ 2; 2 ^ -2; -2 ^ 3 ^ 2; 2 ^ -1 ^ 2; 2 ^ - -1 ^ 3
Print 2 * -x ^ 2; 1 - -x ^ 2; -x ^ 2 * 2; Not -x ^ 2 + 9; -x ^ -1 * 3
Read y
Print y; Eval("-x^2")
Data -4 ^ 2
