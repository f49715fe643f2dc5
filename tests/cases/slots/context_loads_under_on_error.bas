On Error Skip
Load Context
Print MM.ErrMsg$
Dim one(0)
one(0) = 5
Save Context Clear
On Error Ignore
Load Context
x = 1 / 0
Print one(0); " "; MM.ErrMsg$
