Type point
  x As Integer
End Type
