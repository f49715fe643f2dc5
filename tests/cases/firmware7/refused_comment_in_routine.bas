Print "never"
Sub Show
/*
*/
End Sub
