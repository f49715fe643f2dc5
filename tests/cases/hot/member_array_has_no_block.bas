' POKE VAR reaches one element of a lone structure's member, in every tier.
Type t
 v(3) As Integer
End Type
Dim p As t
Sub s(a%())
 On Error Skip
 Poke Var a%(0),8,i
End Sub
For i=1 To 100: s p.v(): Next
Print p.v(1)
