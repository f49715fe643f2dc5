. Finding the statement: switch on its first letter, then try that letter's keywords.

:STMT    SA SIGN
         J LET                  A
         J LET                  B
         J C0
         J LET                  D
         J E0
         J F0
         J G0
         J LET                  H
         J I0
         J LET                  J
         J LET                  K
         J L0
         J LET                  M
         J N0
         J LET                  O
         J P0
         J LET                  Q
         J R0
         J LET                  S
         J LET                  T
         J LET                  U
         J LET                  V
         J LET                  W
         J LET                  X
         J LET                  Y
         J LET                  Z

:SIGN    BC SIGN1 "?"
         J PRINT
:SIGN1   J LET

:C0      BC C1 "CLEAR"
         J NEW
:C1      J LET

:E0      BC E1 "END"
         J END
:E1      J LET

:F0      BC F1 "FOR"
         J FOR
:F1      J LET

:G0      BC G1 "GOTO"
         J GOTO
:G1      BC G2 "GOSUB"
         J GOSUB
:G2      J LET

:I0      BC I1 "IF"
         J IF
:I1      BC I2 "INPUT"
         J INPUT
:I2      J LET

:L0      BC L1 "LET"
         J LET
:L1      BC L2 "LIST"
         J LIST
:L2      J LET

:N0      BC N1 "NEXT"
         J NEXT
:N1      BC N2 "NEW"
         J NEW
:N2      J LET

:P0      BC P1 "PR"
         BC SHORT "INT"
:SHORT   J PRINT
:P1      BC P2 "POKE"
         J POKE
:P2      BC P3 "PUSH"
         J PUSH
:P3      BC P4 "POP"
         J POP
:P4      J LET

:R0      BC R1 "RETURN"
         J RETURN
:R1      BC R2 "REM"
         J REM
:R2      BC R3 "RUN"
         J RUN
:R3      J LET

