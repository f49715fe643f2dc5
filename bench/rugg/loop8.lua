local k, a, total = 0, 0, 0
b, c = 0, 0
for _ = 1, tonumber(arg[1]) do
  k = 0
  repeat
    k = k + 1
    a, b, c = k ^ 2, math.log(k), math.sin(k)
  until k >= 1000
  total = total + k + a
end
print(string.format("%.0f", total))
