. Finding the statement: try each keyword in turn.

:STMT    BC TRY1 "LET"
         J LET
:TRY1    BC TRY2 "PR"
         BC SHORT "INT"
:SHORT   J PRINT
:TRY2    BC TRY3 "?"
         J PRINT
:TRY3    BC TRY4 "IF"
         J IF
:TRY4    BC TRY5 "INPUT"
         J INPUT
:TRY5    BC TRY6 "POKE"
         J POKE
:TRY6    BC TRY7 "GOTO"
         J GOTO
:TRY7    BC TRY8 "GOSUB"
         J GOSUB
:TRY8    BC TRY9 "RETURN"
         J RETURN
:TRY9    BC TRY10 "REM"
         J REM
:TRY10   BC TRY11 "FOR"
         J FOR
:TRY11   BC TRY12 "NEXT"
         J NEXT
:TRY12   BC TRY13 "PUSH"
         J PUSH
:TRY13   BC TRY14 "POP"
         J POP
:TRY14   BC TRY15 "END"
         J END
:TRY15   BC TRY16 "LIST"
         J LIST
:TRY16   BC TRY17 "RUN"
         J RUN
:TRY17   BC TRY18 "CLEAR"
         J NEW
:TRY18   BC LET "NEW"           with no keyword, it is an assignment
         J NEW

