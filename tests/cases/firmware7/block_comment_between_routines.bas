/* *****
 a note
*/
Show
Sub Show
  Print "a /* b */" ' /* c */
End Sub
10 /*
*/
