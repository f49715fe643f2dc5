local k, a, total = 0, 0, 0
for _ = 1, tonumber(arg[1]) do
  k = 1
  while k <= 1000 do k = k + 1 end
  total = total + k + a
end
print(string.format("%.0f", total))
