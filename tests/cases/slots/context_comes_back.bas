Type Pair
  n As Integer
  s As String Length 8
End Type
Option Base 1
Dim Integer count = 5, a(3) = (1, 2, 3)
Dim s$ = "abc", t$(2) Length 4 = ("p", "q"), p As Pair, f = 1.5
Const LIMIT = 9
p.n = 7 : p.s = "member"
Tally
Save Context
count = 0 : a(3) = 0 : s$ = "" : t$(2) = "z" : p.s = "" : f = 0 : extra = 1
Tally : Tally
Load Context Keep
Print count; a(3); " "; s$; " "; t$(2); p.n; " "; p.s; f; LIMIT; extra
Tally
Erase a
Dim a$(9)
Load Context
Print Bound(a(), 0); Bound(a()); a(2)
On Error Skip
Load Context
Print MM.ErrMsg$
Sub Tally
  Static calls
  Inc calls
  Print "call"; calls
End Sub
