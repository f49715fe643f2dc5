Time$ = "12:00" : Date$ = "2023/02/28" : Print Date$; " "; Left$(Time$, 4); " "; Day$(Now)
Time$ = -3600 : Print Left$(DateTime$(Now), 15); (Epoch(Now) - 1677582000) \ 60
Time$ = "23:59:59" : Pause 1000 : Print Date$
Option Milliseconds On : Print Len(Time$)
Print DateTime$(-1)
On Error Skip : Date$ = "29-02-2023"
Print MM.ErrMsg$
On Error Skip : Time$ = "24:00"
Print MM.ErrMsg$
