' Rays, steps and a sliding door, in a maze that is given as strings.
Print "before:"; Ray(MapW); Ray(CamX); Ray(Cell 5, 5); Ray(Door 1, 1); Ray(Dist 0); Ray(Define 1, 0)
Dim rows$(3) = ("122223", "400g0z", "400100", "555555")
Ray Map 6, 4, rows$()
Print Ray(MapW); Ray(MapH); Ray(Cell 3, 1); Ray(Cell 5, 1)
Print "standard:"; Ray(Define 15, 0); Ray(Define 15, 1); Ray(Define 15, 2); Ray(Define 15, 3); Ray(Define "G", 0); Ray(Define "G", 3)
Ray Camera 1.5, 1.25, 0
Cast 0 : Cast 90 : Cast 180 : Cast 270
Ray Door 3, 1, 0.2 : Cast 0
Ray Door 3, 1, 0.5 : Cast 0
Print "door:"; Ray(Door 3, 1); Ray(Door 1, 1)
Ray Move 1 : Where
Ray Move 0.5 : Where
Ray Door 3, 1, 7 : Print "wide open:"; Ray(Door 3, 1)
Ray Move 2 : Where
Ray Move 0, 1 : Where
Cast 0
Ray Move 9 : Where
Print "sliding along a wall:"
Ray Move -2, 0.25 : Where
Ray Move -0.25, 1 : Where
Ray Camera 1.5, 1.25, 0
Ray Define 16, 1, 2, 3 : Cast 0
Ray Define 16, 1, 2, 3, 1 : Cast 0
Ray Door Close 3, 1 : Cast 0
Ray Cell 2, 1, "a" : Cast 0
Ray Cell 2, 1, 9.9 : Cast 0
Ray Turn 3600 + 45 : Print Ray(CamA);
Ray Turn -405 : Print Ray(CamA);
Ray Turn -1e-9 : Print Ray(CamA)
Dim cells%(1) = (-4, 32)
Ray Map 2, 1, cells%()
Print Ray(Cell 0, 0); Ray(Cell 1, 0)
Ray Close
Print Ray(MapW); Ray(CastWall)

Sub Cast angle
  Ray Cast angle
  Print "hit"; Ray(CastWall); " at"; Ray(CastX); Ray(CastY); " side"; Ray(CastSide); " after"; Ray(CastDist)
End Sub

Sub Where
  Print "at"; Ray(CamX); Ray(CamY)
End Sub
