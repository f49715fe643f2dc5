Mkdir "maps"
Open "maps/one" For Output As #1 : Close #1
Print MM.Info(Exists File "maps"); MM.Info(Exists Dir "maps"); MM.Info(Exists File "maps/one")
