Option Base 1
Math Randomize 4357
Print Str$(Math(Rand), 0, 5)
Dim w(4) = (0, 0, 9, 9), n%(2) = (1, 2), r%(2), f(3) = (0.6, 1.6, 2.6), s%(3)
Print Math(Crossing w(), 5); Math(Crossing w(), 50)
Math Add n%(), -0.5, r%() : Print r%(1); r%(2)
n%(1) = 9007199254740993
Math Add n%(), 2.0, r%() : Print r%(1)
Math Window f(), 0, 3.2, s%(), low%, high% : Print s%(1); s%(2); s%(3); low%; high%
