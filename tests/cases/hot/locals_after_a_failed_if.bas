' A PEEK that is reached only after a skipped error finds a new LOCAL string cleared.
Sub dirty
 Local z$: z$="abcdefghijkl"
End Sub
Sub s
 Local z$
 On Error Skip
 If 1/0 Then Exit Sub Else Exit Sub
 t=t+Peek(Var z$,3)
End Sub
For i=1 To 40:dirty:s:Next
Print t
