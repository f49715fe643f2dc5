Dim m%(2, 1, 1), row%(2), pair(1), s$(1, 1) Length 5, t$(1) Length 5
For i = 0 To 2 : For j = 0 To 1 : For k = 0 To 1 : m%(i, j, k) = 100 * i + 10 * j + k : Next : Next : Next
Array Slice m%(), , 1, 0, row%() : Math V_Print row%()
Array Slice m%(), 2, 1, , pair() : Print pair(0); pair(1)
Array Add row%(), 0.5, row%() : Array Insert m%(), , 0, 1, row%() : Print m%(0, 0, 1); m%(2, 0, 1); m%(2, 0, 0)
Array Set "ab", s$() : Array Add s$(), "c", s$() : s$(1, 1) = "z" : Math Slice s$(), 1, , t$() : Print t$(0); t$(1)
On Error Skip : Array Add s$(), "def", s$()
Print MM.ErrMsg$
On Error Skip : Array Slice m%(), , , 0, row%()
Print MM.ErrMsg$
On Error Skip : Array Slice m%(), 0, , 0, row%()
Print MM.ErrMsg$
