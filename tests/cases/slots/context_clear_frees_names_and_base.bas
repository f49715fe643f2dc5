Option Base 1
Dim a(2) = (10, 20)
Const K = 1
Save Context Clear
Print MM.Info(VarCnt); MM.Info(Option Base)
Dim a$ = "text", b(4)
Const K = 2
Print a$; K; Bound(b(), 0)
Load Context
Print MM.Info(VarCnt); MM.Info(Option Base); a(1); a(2); K
On Error Skip
Option Base 0
Print MM.ErrMsg$
