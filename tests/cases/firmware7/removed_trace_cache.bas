On Error Skip : Option Cache Debug On
Print Left$(MM.ErrMsg$, 14)
Option TraceCache On 128
Print "not reached"
