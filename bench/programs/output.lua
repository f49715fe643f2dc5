local total, n = 0, tonumber(arg[1]) * 100
local file = assert(io.open("output.tmp", "w"))
for i = 1, n do file:write("item ", i, ", ", i % 97, "\r\n") end
file:close()
for line in io.lines("output.tmp") do total = total + #line - 1 end
os.remove("output.tmp")
print(string.format("%d", total))
for i = 1, n do io.write(string.format(" %-10d %.10g\n", i, i % 1000 / 8)) end
