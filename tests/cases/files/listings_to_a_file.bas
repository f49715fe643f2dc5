Mkdir "box"
Open "box/two.txt" For Output As #1
Print #1, "a"; Chr$(9); "b"; Chr$(10); Chr$(10); "c";
Close #1
SetPin GP1, DOut
Option Tab 4
Open "all.txt" For Output As #1
List All #1, "box/two.txt"
Files #1, "box/*.bas"
Option List #1
On Error Skip
Files #1, "*", Size
Report
On Error Skip
List Pins #2
Report
List Pins #1
List All #1
Close #1
Open "all.txt" For Input As #1
Print Input$(10, #1) = "a" + Chr$(9) + "b" + Chr$(13) + Chr$(10) + Chr$(13) + Chr$(10) + "c" + Chr$(13) + Chr$(10)
For n = 1 To 36
  Line Input #1, text1$
  If n < 8 Or n > 34 Then Print text1$
Next
Sub Report
  Print "["; MM.ErrMsg$; "]"
  On Error Clear
End Sub
