local k, a, total = 0, 0, 0
local function nothing() end
for _ = 1, tonumber(arg[1]) do
  k = 0
  repeat
    k = k + 1
    a = k / 2 * 3 + 4 - 5
    nothing()
    for _ = 1, 5 do end
  until k >= 1000
  total = total + k + a
end
print(string.format("%.0f", total))
