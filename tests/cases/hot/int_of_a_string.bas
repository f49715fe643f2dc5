On Error Ignore
s$ = "7"
For i = 1 To 3000
  n = i
  If i > 2998 Then n = Int(s$)
Next
Print n; " "; MM.ErrMsg$
