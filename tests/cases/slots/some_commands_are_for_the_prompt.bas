On Error Ignore
Flash Save 1 : Report
Flash Overwrite 1 : Report
Flash Load 1 : Report
Ram Load 1 : Report
Library Save : Report
Library Delete : Report
Library List : Report
Library Disk Save "a" : Report
Library Disk Load "a" : Report
Flash Run 4 : Report
Flash Chain 1 : Report
Ram Erase 6 : Report
Sub Report
  Print MM.ErrMsg$
  On Error Clear
End Sub
