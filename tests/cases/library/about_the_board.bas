Print MM.Ver; " "; MM.Device$; " "; MM.Info$(Platform); " "; MM.Info(Device X); MM.Info(Battery)
Option LCDPanel ILI9341, Landscape, GP15, GP14, GP13 : Option Keyboard US : Backlight 50 : RTC GetTime
CPU Speed 133000 : Option Platform "Game*Mite" : Print MM.Info(CPUSpeed); " "; MM.Info(Platform)
Option Base 1 : Option Default Integer
Print MM.Info(Option Base); " "; MM.Info(Option Default); " "; MM.Info(Option Explicit)
before = MM.Info(Heap) : Dim a(1000) : Print before - MM.Info(Heap)
