-- Terminal colours as red, green and blue, and the contrast between colours as WCAG 2 defines it.
local M = { BLACK = 0x000000, WHITE = 0xffffff }

local MIX_STEPS = 20
local CUBE_LEVELS = { 0, 95, 135, 175, 215, 255 }

--- The first 16 colours. `xterm` is the guess at what an unknown terminal shows; the others suit a colour scheme.
-- stylua: ignore
M.sixteen = {
  xterm = {
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
    0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
  },
  dark = {
    0x000000, 0xe8747c, 0x8fc87f, 0xe2c070, 0x6aa9f0, 0xc98be0, 0x5cc2cc, 0xd0d3da,
    0x7f848e, 0xff8f94, 0xaee89c, 0xfadd8a, 0x92c4ff, 0xe5a8fa, 0x86e2ea, 0xffffff,
  },
  light = {
    0x000000, 0xb81f2d, 0x1a7030, 0xd9a400, 0x1558c0, 0x9430a8, 0x0b7080, 0xd0d3da,
    0x666b75, 0xd42a38, 0x1f8a3b, 0xf5c518, 0x2a6fdb, 0xad3fc4, 0x108799, 0xffffff,
  },
}

local function split(rgb)
  return math.floor(rgb / 0x10000), math.floor(rgb / 0x100) % 0x100, rgb % 0x100
end

local function join(red, green, blue)
  return math.floor(red + 0.5) * 0x10000 + math.floor(green + 0.5) * 0x100 + math.floor(blue + 0.5)
end

---@param color integer|string From 0 to 255, or `#rrggbb`.
---@return integer rgb
function M.rgb(color)
  if type(color) == 'string' then
    return tonumber(color:sub(2), 16)
  elseif color < 16 then
    return M.sixteen.xterm[color + 1]
  elseif color >= 232 then
    return (8 + 10 * (color - 232)) * 0x010101
  end
  local function level(step)
    return CUBE_LEVELS[math.floor((color - 16) / step) % 6 + 1]
  end
  return join(level(36), level(6), level(1))
end

local function luminance(rgb)
  local function linear(channel)
    local share = channel / 255
    return share <= 0.04045 and share / 12.92 or ((share + 0.055) / 1.055) ^ 2.4
  end
  local red, green, blue = split(rgb)
  return 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue)
end

---@param one integer
---@param other integer
---@return number ratio From 1 to 21.
function M.contrast(one, other)
  local a, b = luminance(one) + 0.05, luminance(other) + 0.05
  return math.max(a, b) / math.min(a, b)
end

--- `ink`, made just as much lighter or darker as it takes to reach a contrast with `paper`.
---@param ink integer
---@param paper integer
---@param ratio number
---@return integer
function M.legible(ink, paper, ratio)
  local limit = M.contrast(M.WHITE, paper) > M.contrast(M.BLACK, paper) and 255 or 0
  local red, green, blue = split(ink)
  for step = 0, MIX_STEPS do
    local share = step / MIX_STEPS
    ink = join(red + (limit - red) * share, green + (limit - green) * share, blue + (limit - blue) * share)
    if M.contrast(ink, paper) >= ratio then
      break
    end
  end
  return ink
end

--- The closest of the colours from 16 up, which are the same in every terminal.
---@param rgb integer
---@param accept? fun(rgb: integer): boolean
---@return integer
function M.nearest(rgb, accept)
  local red, green, blue = split(rgb)
  local best, least = 16, math.huge
  for color = 16, 255 do
    local r, g, b = split(M.rgb(color))
    local distance = (r - red) ^ 2 + (g - green) ^ 2 + (b - blue) ^ 2
    if distance < least and (not accept or accept(M.rgb(color))) then
      best, least = color, distance
    end
  end
  return best
end

return M
