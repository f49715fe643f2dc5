' A map that is refused leaves the one that was there.
Mode 2
Dim cells%(8), floats!(8), rows$(1) = ("10", "0?")
Try "Ray Turn 1"
Try "Ray Render"
Try "Ray Cell 0, 0, 1"
Ray Camera 0, 0, 0
Try "Ray Move 1"
Ray Map 3, 3, cells%()
Try "Ray Map 257, 1, cells%()"
Try "Ray Map 5, 2, cells%()"
Try "Ray Map 3, 3, floats!()"
Try "Ray Map 2, 3, rows$()"
Try "Ray Map 3, 1, rows$()"
Try "Ray Map 2, 2, rows$()"
Try "Ray Cell 3, 0, 1"
Try "Ray Cell 0, 0, " + Chr$(34) + "W" + Chr$(34)
Try "Ray Cell 0, 0, rows$(0)"
Try "Ray Define 0, 1, 1, 1"
Try "Ray Sprite 0, 7, 1, 1"
Try "x = Ray(Dist 1)"
For i = 0 To 7 : Ray Door i Mod 3, i \ 3, 0.5 : Next
Ray Door 0, 0, 1
Try "Ray Door 2, 2, 1"
Ray Door Clear
Ray Door 2, 2, 1
Mode 1
Try "Ray Render"

Sub Try statement$
  On Error Ignore
  Execute statement$
  On Error Abort
  Print MM.ErrMsg$
  On Error Clear
End Sub
