Function Noisy()
  Local a = 1 / 0
  Print "covered"
  Noisy = 0
End Function
Function Strict()
  On Error Abort
End Function
Function Lasting()
  On Error Skip 3
End Function
Sub Busy
  Local a = 1, b = 2
  a = 3
  a = 1 / 0
End Sub
On Error Skip 2
x = 1 / (Noisy() + Noisy())
x = Sqr(-1)
Print MM.ErrLine
On Error Skip
x = Lasting()
x = Sqr(-1)
Print MM.ErrLine
On Error Skip 4
Busy
Print MM.ErrLine
On Error Skip
x = 1 / Strict()
