' An IF or a SELECT without its end fails only if the end is searched for.
On Error Ignore
For k = 1 To 30
  Choose k Mod 3
  Test k Mod 3
Next
Print chosen; passed; failed; last$
Sub Choose n
  On Error Clear
  Select Case n
    Case 1
      Inc chosen
      Exit Sub
    Case 2
      Inc chosen
End Sub
Sub Test n
  On Error Clear
  If n = 1 Then
    Inc passed
    Exit Sub
  ElseIf n = 2 Then
    Inc passed, 100 * (MM.ErrNo = 0)
    If MM.ErrNo Then Inc failed : last$ = " " + MM.ErrMsg$
End Sub
