Library Load "csub.inc"
For i = 1 To 50 : n% = 0 : Answer n% : Inc total, n% : Next
Print total
