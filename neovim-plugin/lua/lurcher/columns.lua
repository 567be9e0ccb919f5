-- The protocol counts UTF-16 code units, and Neovim counts bytes.
local M = {}

---@param text string
---@param units integer
---@return integer bytes
function M.to_bytes(text, units)
  local bytes = 0
  while units > 0 and bytes < #text do
    local lead = text:byte(bytes + 1)
    local length = lead < 0x80 and 1 or lead < 0xE0 and 2 or lead < 0xF0 and 3 or 4
    bytes, units = bytes + length, units - (length == 4 and 2 or 1)
  end
  return math.min(bytes, #text)
end

return M
