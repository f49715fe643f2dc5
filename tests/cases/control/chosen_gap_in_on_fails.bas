Do
  Inc n
  If n < 2 Then Continue Do again
  On n GoSub first, , first
Loop
first: Return
