Type Inner
  v(2) As Integer
End Type
Type Outer
  part As Inner
End Type
Print score
Load Context
Print score; o.part.v(2)
Inc score
Save Context
Run "context_passes_through_run.bas", "back"
