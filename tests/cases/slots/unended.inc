If 0 Then
