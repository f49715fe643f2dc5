  End Select
  Print pass%; MM.ErrMsg$; gotint%; gotfloat!; gottext$; whole%; real!; text$; plain; spot.x; long%(1)
  On Error Clear
Next
Print brief$; bare; spots(1).y; words$(1)
Math V_Print ints%() : Math V_Print floats!() : Math V_Print more!() : Math M_Print other!()
