local k, a, total = 0, 0, 0
for _ = 1, tonumber(arg[1]) do
  k = 0
  repeat
    k = k + 1
  until k >= 1000
  total = total + k + a
end
print(string.format("%.0f", total))
