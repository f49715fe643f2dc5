Print "never"
again:
AGAIN: End
