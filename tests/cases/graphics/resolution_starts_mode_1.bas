Mode 2
Resolution 800x600
Tile Height 20
Print MM.HRes; MM.VRes; MM.Info(Tile Height)
