' A LOCAL gets the default type that held before its bounds were worked out.
Function F!()
 n!=n!+1
 If n!=100 Then Option Default Integer
 F!=2
End Function
Sub s
 Local a(F!())
 On Error Skip
 a!(0)=1.5
 If n!>99 Then Print "[";MM.ErrMsg$;"]"
End Sub
Dim n!
For k%=1 To 100:s:Next
