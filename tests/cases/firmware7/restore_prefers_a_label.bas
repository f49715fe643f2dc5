second = 10
number = 10
Restore second
Read a
Restore number
Read b
Print a; b
10 Data 1
second: Data 2
