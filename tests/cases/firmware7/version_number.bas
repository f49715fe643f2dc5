Print MM.Ver
Print MM.Info(Version)
