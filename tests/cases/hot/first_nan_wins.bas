' A sum or a product of two NaNs is the first of them, also after a FUNCTION has had an effect.
Dim minus = Str2Bin(Double, Bin2Str$(Int64, &HFFF8000000000000)), plus = -minus, calls, sums%, products%
For i = 1 To 1000
  Inc sums%, 2 * Sign%(Same(minus) + plus) + Sign%(Same(plus) + minus) + 4 * Sign%(Same(1) + minus)
  Inc products%, 2 * Sign%(minus * plus) + Sign%(Same(plus) * minus)
Next
Print sums%, products%
Function Same(x)
  Inc calls
  Same = x
End Function
Function Sign%(x)
  Sign% = Str2Bin(Int64, Bin2Str$(Double, x)) < 0
End Function
