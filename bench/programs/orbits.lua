local sin, cos, sqrt, floor, TURN = math.sin, math.cos, math.sqrt, math.floor, 2 * math.pi
local axis, ecc, tilt, node, phase = {}, {}, {}, {}, {}
for b = 1, 8 do axis[b], ecc[b], tilt[b], node[b], phase[b] = 0.4 * 1.6 ^ (b - 1), 0.02 * b, 0.015 * b, 0.7 * b, 1.3 * b end
local function wrapped(angle) return angle - TURN * floor(angle / TURN) end
local function eccentric(m, e)
  local x = m
  repeat
    local change = (x - e * sin(x) - m) / (1 - e * cos(x))
    x = x - change
  until math.abs(change) < 1e-6
  return x
end
local function turn2(v, i, angle)
  local c, s = cos(angle), sin(angle)
  v[i], v[i + 1] = c * v[i] - s * v[i + 1], s * v[i] + c * v[i + 1]
end
local function position(b, t, p)
  local a = axis[b]
  local e = eccentric(wrapped(phase[b] + TURN * t / (365.25 * a * sqrt(a))), ecc[b])
  p[1], p[2], p[3] = a * (cos(e) - ecc[b]), a * sqrt(1 - ecc[b] * ecc[b]) * sin(e), 0
  turn2(p, 2, tilt[b])
  turn2(p, 1, node[b])
end
local function difference(u, v, w) for i = 1, 3 do w[i] = u[i] - v[i] end end
local function magnitude(v) return sqrt(v[1] * v[1] + v[2] * v[2] + v[3] * v[3]) end
local total, home, there, sight = 0, {}, {}, {}
for r = 1, tonumber(arg[1]) do
  for day = 0, 19 do
    local nearest, t = 1000, r % 50 * 20 + day
    for b = 1, 8 do
      if b ~= 3 then
        position(3, t, home) position(b, t, there) difference(there, home, sight)
        position(b, t - magnitude(sight) / 173, there) difference(there, home, sight)
        turn2(sight, 2, 0.409)
        local range = magnitude(sight)
        local ra, dec = wrapped(math.atan2(sight[2], sight[1])), math.asin(sight[3] / range)
        nearest = math.min(nearest, range)
        total = total + floor(ra / TURN * 24) + floor((dec + math.pi / 2) * 10)
      end
    end
    total = total + floor(nearest * 10)
  end
end
print(string.format("%d", total))
