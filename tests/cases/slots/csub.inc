' Stores 42 in the low word of its argument.
CSub Answer Integer
  00000000
  6001212A 00004770
End CSub
