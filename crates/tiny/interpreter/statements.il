. The statements. SX 0 lets the IL cache remember where one starts.
. Side exits from compiled code resume at STMT, ASSIGN, ITEM, PUSHONE and POPONE.

:LET     SX 0
:ASSIGN  BV ELEMENT
         BC * "="               ! expected a statement, or "=" after a variable
         JS EXPR
         SV
:ANOTHER BC DONE ","
         BR ASSIGN
:ELEMENT BC * "@"               ! expected a statement or an assignment
         LN 31
         JS PAREN
         BC * "="
         JS EXPR
         US
         SP
         BR ANOTHER

. After a statement comes the next line, or a colon and perhaps another statement.

:DONE    BE COLON
         NX
:COLON   BC * ":"               ! expected the end of the statement
:ONWARD  BE MORE
         NX
:MORE    J STMT

:SEP     BE SEP1                the same check, for a statement that has yet to act
         RT
:SEP1    BC * ":"               ! expected the end of the statement
         RT

:PRINT   SX 0
         BE PRINT1
         NL
         NX
:PRINT1  BC ITEM ":"
         NL
         J ONWARD
:ITEM    BC VALUE '"'
         PQ
         BR BETWEEN
:VALUE   JS EXPR
         PN
:BETWEEN BC ZONE ";"
         BR OPEN
:ZONE    BC CLOSE ","
         PT
:OPEN    BE OPEN1               a last ; or , leaves the line open
         NX
:OPEN1   BC OPEN2 ":"
         J ONWARD
:OPEN2   BR ITEM
:CLOSE   JS SEP
         NL
         J ONWARD

:IF      SX 0
         JS EXPR
         BC COMPARE "THEN"      a lone value holds unless it is 0
         LB 5
         LN 0
         BR DECIDE
:COMPARE JS RELATION
         JS EXPR
         BC DECIDE "THEN"
:DECIDE  CP
         NX
         BN HOLDS
         BR JUMP
:HOLDS   J STMT

:GOTO    SX 0
         JS EXPR
:JUMP    JS SEP
         GO

:GOSUB   SX 0
         JS EXPR
         JS SEP
         GS
         GO

:RETURN  SX 0
         JS SEP
         RS
         J ONWARD

:REM     SX 0
         NX

:FOR     SX 0
         BV *
         BC * "="
         JS EXPR
         BC * "TO"
         JS EXPR
         BC BYONE "STEP"
         JS EXPR
         BR LOOP
:BYONE   LN 1
:LOOP    JS SEP
         FS
         GO

:NEXT    SX 0
         BV *
         JS SEP
         FE
         GO

:INPUT   SX 0
         BC TARGET '"'
         PQ
         BC INPUT1 ";"
         BR TARGET
:INPUT1  BC * ","
:TARGET  BV *
         SB                     turn to what was typed
:ASK     BE ANSWER
         PC "? "
         GL
         BR ASK
:ANSWER  BC READ ","
:READ    JS EXPR
         SV
         RB                     and back to the program
         BC INPUT2 ","
         BR TARGET
:INPUT2  J DONE

:POKE    SX 0
         LN 24
         JS EXPR
         BC * ","
         JS EXPR
         US
         SP
         J DONE

:PUSH    SX 0
:PUSHONE LN 32
         JS EXPR
         DS
         US
         SP
         BC PUSH1 ","
         BR PUSHONE
:PUSH1   J DONE

:POP     SX 0
:POPONE  BV *
         LN 33
         DS
         DS
         US
         SV
         BC POP1 ","
         BR POPONE
:POP1    J DONE

:LIST    BE LIST1               LS takes no, one or two line numbers
         BR SHOW
:LIST1   BC RANGE ":"
         LS
         J ONWARD
:RANGE   JS EXPR
         BC SHOW ","
         JS EXPR
:SHOW    JS SEP
         LS
         J ONWARD

:END     JS SEP
         WS

:NEW     JS SEP
         MT

