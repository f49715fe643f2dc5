For i = 1 To 3
  next = next + i
  do = 2
  loop = 3 : print = 4
  If i Then end = 5
Next
sub = 6 : function = 7 : option = 8 : let = 9 : out% = 10
Print next; do; loop; print; end; sub; function; option; let; out%
