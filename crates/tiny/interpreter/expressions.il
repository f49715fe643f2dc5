. Expressions. Each subroutine leaves one number on the stack.

:EXPR    BC UNSIGNED "-"
         JS TERM
         NE
         BR SUM
:UNSIGNED BC FIRST "+"
:FIRST   JS TERM
:SUM     BC MINUS "+"
         JS TERM
         AD
         BR SUM
:MINUS   BC SUMMED "-"
         JS TERM
         SU
         BR SUM
:SUMMED  RT

:TERM    JS FACTOR
:TIMES   BC OVER "*"
         JS FACTOR
         MP
         BR TIMES
:OVER    BC MODULO "/"
         JS FACTOR
         DV
         BR TIMES
:MODULO  BC TERMED "%"
         LN 27                  the service's number goes under the dividend
         SX 2
         SX 1
         SX 3
         SX 1
         JS FACTOR
         US
         BR TIMES
:TERMED  RT

. A function's name is tried before a variable, which would take its first letter.

:FACTOR  BN USR
         RT
:USR     BC PEEK "USR"
         BC * "("
         JS EXPR
         JS OPTIONAL
         JS OPTIONAL
         BC * ")"
         US
         RT
:PEEK    BC RND "PEEK"
         LN 20
         BR SERVE
:RND     BC ARRAY "RND"
         LN 18
         BR SERVE
:ARRAY   BC ABS "@"
         LN 30
:SERVE   JS PAREN
         DS
         US
         RT
:ABS     BC FREE "ABS"
         JS PAREN
         DS
         LB 1
         LN 0
         CP                     only a negative number skips the RT
         RT
         NE
         RT
:FREE    BC VARIABLE "FREE"
         LN 19
         JS QUERY
         LN 29
         JS QUERY
         SU
         RT
:VARIABLE BV NEGATIVE
         FV
         RT
:NEGATIVE BC GROUP "-"
         JS FACTOR
         NE
         RT
:GROUP   BC * "("               ! expected a number, a variable, a function or "("
         BR INSIDE

:PAREN   BC * "("
:INSIDE  JS EXPR
         BC * ")"
         RT

:OPTIONAL BC REPEAT ","         an argument that is left out repeats the one before
         J EXPR
:REPEAT  DS
         RT

:QUERY   DS                     a service that takes no arguments
         DS
         US
         RT

. Leaves the byte that CP wants: 1 for less, 2 for equal and 4 for greater, added up.

:RELATION BC LESS "="
         LB 2
         RT
:LESS    BC GREATER "<"
         BC LESS1 "="
         LB 3
         RT
:LESS1   BC LESS2 ">"
         BR UNEQUAL
:LESS2   LB 1
         RT
:GREATER BC * ">"               ! expected a comparison or THEN
         BC GREATER1 "="
         LB 6
         RT
:GREATER1 BC GREATER2 "<"
:UNEQUAL LB 5
         RT
:GREATER2 LB 4
         RT
