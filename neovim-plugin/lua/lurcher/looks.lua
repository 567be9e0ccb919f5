-- Highlight groups for the user's `color` and `mono` rules, fitted to the colour scheme.
-- Each has both kinds of colour, so it holds with and without 'termguicolors'.
local palette = require('lurcher.palette')

local M = {}

local MIN_CONTRAST = 4.5
--- The terminal's own 16 colours can only be guessed, and were chosen to suit it, so less is asked of them.
local MIN_TERMINAL_CONTRAST = 3
local BLACK, WHITE, BRIGHT_WHITE = 0, 7, 15
local neutral = { [BLACK] = true, [WHITE] = true, [BRIGHT_WHITE] = true }

---@type table<string, { group: string, look: lurcher.Look, selected: boolean }>
local known = {}

local function is_dark()
  return vim.o.background == 'dark'
end

---@param name string
local function scheme_group(name)
  return vim.api.nvim_get_hl(0, { name = name, link = false })
end

---@param color lurcher.Color
---@return integer
local function scheme_rgb(color)
  if type(color) == 'string' or color >= 16 then
    return palette.rgb(color)
  end
  local own = vim.g['terminal_color_' .. color]
  local rgb = type(own) == 'string' and vim.api.nvim_get_color_by_name(own) or -1
  return rgb >= 0 and rgb or palette.sixteen[vim.o.background][color + 1]
end

---@param ink? lurcher.Color
---@param fill? lurcher.Color
---@param under table The highlight beneath the text.
---@return integer? foreground
---@return integer? background
local function true_colors(ink, fill, under)
  local normal = scheme_group('Normal')
  local plain = normal.fg or (is_dark() and palette.WHITE or palette.BLACK)
  local background = fill and scheme_rgb(fill)
  local paper = background or under.bg or normal.bg or (is_dark() and 0x1c1c1c or palette.WHITE)
  local wanted = ink and scheme_rgb(ink) or plain
  if neutral[ink] and not fill and palette.contrast(wanted, paper) < MIN_CONTRAST then
    wanted = plain
  end
  return (ink or fill) and palette.legible(wanted, paper, MIN_CONTRAST), background
end

---@param ink? lurcher.Color
---@param fill? lurcher.Color
---@param under table The highlight beneath the text.
---@return integer? foreground
---@return integer? background
local function terminal_colors(ink, fill, under)
  if not (ink or fill) then
    return nil, nil
  end
  local background = type(fill) == 'string' and palette.nearest(palette.rgb(fill)) or fill
  local bare = under.ctermbg or scheme_group('Normal').ctermbg or (is_dark() and BLACK or BRIGHT_WHITE)
  local paper = palette.rgb(background or bare)
  local function reads(ratio, rgb)
    return palette.contrast(rgb, paper) >= ratio
  end
  if type(ink) == 'number' and ink < 16 then
    local twin = not neutral[ink] and (ink + 8) % 16 or ink
    for _, color in ipairs({ ink, twin }) do
      if reads(MIN_TERMINAL_CONTRAST, palette.rgb(color)) then
        return color, background
      end
    end
  end
  if not ink or neutral[ink] then
    ink = reads(MIN_CONTRAST, palette.WHITE) and '#ffffff' or '#000000'
  end
  local nearest = palette.nearest(palette.legible(palette.rgb(ink), paper, MIN_CONTRAST), function(rgb)
    return reads(MIN_CONTRAST, rgb)
  end)
  return nearest, background
end

---@param entry { group: string, look: lurcher.Look, selected: boolean }
local function define(entry)
  local look, selected = entry.look, entry.selected
  -- The selection must show through a rule's background.
  local under = selected and scheme_group('LurcherSelection') or {}
  local fill = not selected and look.background or nil
  local definition = {
    bold = look.bold,
    italic = look.italic,
    underline = look.underline,
    reverse = not selected and look.reverse or nil,
  }
  definition.fg, definition.bg = true_colors(look.foreground, fill, under)
  definition.ctermfg, definition.ctermbg = terminal_colors(look.foreground, fill, under)
  vim.api.nvim_set_hl(0, entry.group, definition)
end

---@param look lurcher.Look
---@param selected boolean The text is on the selected row.
---@return string group
function M.group(look, selected)
  local key = ('%s ')
    :rep(7)
    :format(look.foreground, look.background, look.bold, look.italic, look.underline, look.reverse, selected)
  if not known[key] then
    known[key] = { group = 'LurcherLook' .. vim.tbl_count(known), look = look, selected = selected }
    define(known[key])
  end
  return known[key].group
end

--- The colour scheme has changed.
function M.refit()
  for _, entry in pairs(known) do
    define(entry)
  end
end

return M
