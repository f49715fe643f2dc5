Print "never"
Sub abcdefghijklmnopqrstuvwxyz789012
End Sub
