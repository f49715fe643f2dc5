Function Row(n%) As Integer(n%)
  Inc calls
  Row(0) = 1
End Function
Function Words() As String(2)
End Function
Function Plain%()
End Function
Function Growing() As Integer(4)
  ReDim a%(4)
  Growing(4) = 9
End Function
Dim a%(2), f!(2), s$(2)
On Error Skip : x = Row(2)
Print MM.ErrMsg$; calls
On Error Skip : x = Call("Row", 2)
Print MM.ErrMsg$; calls
On Error Skip : a%() = Row(3)
Print MM.ErrMsg$; a%(0)
On Error Skip : f!() = Row(2)
Print MM.ErrMsg$
On Error Skip : a%() = Plain%()
Print MM.ErrMsg$
On Error Skip : a%() = Row(-1)
Print MM.ErrNo <> 0; calls
a%() = Growing()
Print a%(4)
s$() = Words()
