local floor, abs = math.floor, math.abs
local x, y, dx, dy, wall, seed, px, py, score = {}, {}, {}, {}, {}, 5, 3, 3, 0
local function roll(sides) seed = (seed * 75 + 74) % 65537 return seed % sides end
local function spawn(n)
  x[n] = 1 + roll(31) y[n] = 1 + roll(23) dx[n] = (roll(7) - 3) / 4 dy[n] = (roll(7) - 3) / 4
end
for i = 0, 32 do
  wall[i] = {}
  for j = 0, 24 do wall[i][j] = i == 0 or j == 0 or i == 32 or j == 24 or (i * 7 + j * 13) % 17 == 0 end
end
for i = 1, 40 do spawn(i) end
local frames = tonumber(arg[1]) * 20
for _ = 1, frames do
  local way, nx, ny = roll(4), px, py
  if way == 0 then nx = px - 1 elseif way == 1 then nx = px + 1 elseif way == 2 then ny = py - 1 else ny = py + 1 end
  if not wall[nx][ny] then px, py = nx, ny end
  for n = 1, 40 do
    if wall[floor(x[n] + dx[n])][floor(y[n])] then dx[n] = -dx[n] else x[n] = x[n] + dx[n] end
    if wall[floor(x[n])][floor(y[n] + dy[n])] then dy[n] = -dy[n] else y[n] = y[n] + dy[n] end
    if abs(x[n] - px) < 1 and abs(y[n] - py) < 1 then score = score + n spawn(n) end
  end
end
print(string.format("%d", score + frames))
