Dim s(7) = (1, 3, -2, 4, 0.5, 7, -1, 2), spectrum(1, 7), r(7), odd(2)
Math FFT s(), spectrum() : Print Str$(spectrum(0, 1), 0, 4); " "; Str$(spectrum(1, 1), 0, 4)
Math FFT Magnitude s(), r() : Math V_Print r()
Math FFT Phase s(), r() : Print Str$(r(3), 0, 4)
Math FFT Inverse spectrum(), r() : Math V_Print r()
On Error Skip : Math FFT Magnitude odd(), odd()
Print MM.ErrMsg$
