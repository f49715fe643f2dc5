x = 1
Inside
Sub Inside
  Save Context
  On Error Skip
  Save Context Clear
  Print MM.ErrMsg$; x
  Load Context
End Sub
