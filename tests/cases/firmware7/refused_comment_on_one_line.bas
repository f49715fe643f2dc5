Print "never"
/* one */
