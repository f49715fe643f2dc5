Sub Ask text$, path$
  Local doc%(40), k
  For k = 1 To Len(text$)
    If Mid$(text$, k, 1) = "`" Then Mid$(text$, k, 1) = Chr$(34)
  Next
  LongString Append doc%(), text$
  On Error Skip
  Print "["; Json$(doc%(), path$); "]";
  Print MM.ErrMsg$
End Sub
Ask "{`a\u0062`:`\u00e9\ud83d\ude00\/`}", "ab"
Ask "{`a`:[1,{`b`:[-01.50,2.]}],`a`:3}", "a[1].b[0]"
Ask "{`a`:[]}", "a[0]"
Ask "{`a`:1,}", "a"
Ask "{`a`:`\q`}", "a"
Ask "{`a`:`\ud83d`}", "a"
Ask String$(250, "["), "a"
