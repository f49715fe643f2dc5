. Hotline's Tiny Basic. A comment that starts with ! is the message of that line's error stop.

:PROMPT  PC ":"
         GL
         BE TYPED
         BR PROMPT
:TYPED   BN STMT                without a number, the line runs at once
         IL

:RUN     SB                     whatever follows RUN is the program's first input
         RB
         XQ                     every statement starts at the next instruction

