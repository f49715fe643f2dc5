Dim m(2, 2) = (1, 2, 3, 4, 5, 6, 7, 8, 9), r(2, 2)
Print Math(M_Determinant m())
On Error Skip : Math M_Inverse m(), r()
Print MM.ErrMsg$
m(2, 2) = 10 : Print Math(M_Determinant m()) = -3 : Math M_Inverse m(), r() : Math M_Print r()
Dim a(2, 1) = (1, 2, 3, 4, 5, 6), t(1, 2), p(1, 1)
Math M_Transpose a(), t() : Math M_Mult a(), t(), p() : Math M_Print p()
' With 2 on the diagonal and -1 beside it, the determinant is one more than the size.
Dim big(59, 59)
For i = 0 To 59
  big(i, i) = 2
  If i Then big(i - 1, i) = -1 : big(i, i - 1) = -1
Next
Print Math(M_Determinant big())
Dim counts%(1, 1) = (20, 30, 30, 20), even(2, 1) = (10, 11, 12, 12, 11, 10)
Print Math(Chi counts%()); Math(Chi_P counts%()); Math(Chi_P even())
