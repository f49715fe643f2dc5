On Error Skip : Option Profiling On
Print MM.ErrMsg$
On Error Skip : Option TraceCache On
Print MM.ErrMsg$
On Error Skip : Option GPS 1, 2
Print MM.ErrMsg$
On Error Skip : ReDim a(4)
Print MM.ErrMsg$
On Error Skip : Turtle Forward 10
Print MM.ErrMsg$
On Error Skip : Print Trim$(" a")
Print MM.ErrMsg$
On Error Skip : Print MM.Info(Max Vars)
Print MM.ErrMsg$
On Error Skip : Print MM.Supply
Print MM.ErrMsg$
On Error Skip : Load Bmp "a"
Print MM.ErrMsg$
On Error Skip : Astro Moon a, b
Print MM.ErrMsg$
