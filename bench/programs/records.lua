local ball, total = {}, 0
for i = 0, 199 do ball[i] = {at = {x = i, y = 50 + i % 37}, speed = {x = (i % 9 - 4) / 2, y = 0}, bounces = 0} end
local function fall(b)
  b.speed.y = b.speed.y - 0.25
  b.at.x, b.at.y = b.at.x + b.speed.x, b.at.y + b.speed.y
  if b.at.x < 0 or b.at.x > 200 then b.speed.x, b.bounces = -b.speed.x, b.bounces + 1 end
  if b.at.y < 0 then b.at.y, b.speed.y, b.bounces = 0, 5, b.bounces + 1 end
end
for _ = 1, tonumber(arg[1]) * 10 do
  for i = 0, 199 do fall(ball[i]) end
end
for i = 0, 199 do total = total + ball[i].bounces end
print(string.format("%d", total))
