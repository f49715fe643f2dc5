Dim a%(1) = (1, 2), b%(1)
On Error Ignore
For i = 1 To 30
  b%() = a%()
  Own
Next
Print b%(1); failures; " "; MM.ErrMsg$
On Error Abort
b%() = a%()
Print b%(1)
Sub Own
  On Error Clear
  Local one(0)
  Inc failures, MM.ErrNo <> 0
End Sub
