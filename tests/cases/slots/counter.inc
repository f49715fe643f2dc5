Dim shared%
Print "set up"
Sub Count
  Static calls%
  Inc calls%
  Print "count"; calls%
End Sub
