Option Angle Degrees
Dim q(4), v(4), r(4)
Math Q_Create 120, 1 / Sqr(3), 1 / Sqr(3), 1 / Sqr(3), q() : Math V_Print q()
Math Q_Vector 2, 3, 6, v() : Math Q_Rotate q(), v(), r() : r(0) = Abs(r(0)) : Math V_Print r()
Math Q_Mult q(), q(), r() : Math Q_Invert r(), r() : Math V_Print r()
Math Q_Euler 10, 20, 30, q() : Math V_Print q()
Dim x%(1) = (11, 10), y%(1) = (10, 13)
Math V_Rotate 10, 10, 90, x%(), y%(), x%(), y%() : Print x%(0); y%(0); x%(1); y%(1)
On Error Skip : Math Q_Invert x%(), q()
Print MM.ErrMsg$
