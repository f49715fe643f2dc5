' A FOR that borrows a later routine's NEXT also goes there when it is left, or has no passes.
For round = 1 To 40
  Borrow 0
  Borrow 1
  Borrow 2
  Again
  Lend
Next round
Print bodies; tails; passes
Sub Borrow last
  For k = 1 To last
    Inc bodies
    If last = 2 Then Exit For
End Sub
Sub Lend
  For k = 1 To 2
  Next k
  Inc tails
End Sub
Sub Again
  For j = 1 To 3
    Inc passes
    Continue For
End Sub
Sub Other
  For j = 1 To 2
  Next j
End Sub
