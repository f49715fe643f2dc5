Type Outer
  part As Float
End Type
' This TYPE has the name of the saved one,
' but other members.
Load Context
