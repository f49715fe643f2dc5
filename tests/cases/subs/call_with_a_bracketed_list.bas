Option Explicit 1
Dim n = 2
Call "Add", (n, 3)
Print n; Call("Twice", (n + 1) * 2)
Sub Add a, b : Inc a, b : End Sub
Function Twice(a) : Twice = 2 * a : End Function
