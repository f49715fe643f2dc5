Library Load "unended.inc"
Print "not reached"
EndIf
