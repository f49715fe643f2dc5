' An address that is taken only after a skipped error is still withdrawn when the SUB returns.
For i = 1 To 100 : Expose : Next
On Error Skip
Print Peek(Integer p%)
Print MM.ErrMsg$
Sub Expose
  Local x%
  On Error Skip
  If 1 / 0 Then Exit Sub Else Exit Sub
  p% = Peek(VarAddr x%)
End Sub
