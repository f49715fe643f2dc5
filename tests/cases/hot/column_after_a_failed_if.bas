' A FUNCTION that asks for the column only after an ignored error still sees what was printed before it.
Function F(v)
 If 1/v Then Exit Function Else Exit Function
 Inc t, Pos
End Function
On Error Ignore
For i=1 To 20:Print "abc";F(0):Next
Print t
