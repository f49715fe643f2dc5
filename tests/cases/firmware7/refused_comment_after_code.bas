Print "never"
x = 1 /* one */
