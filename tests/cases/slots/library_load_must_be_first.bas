Print "first"
Library Load "more.inc"
