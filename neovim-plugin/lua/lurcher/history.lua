-- Lends a prompt the engine's history. The user's own comes back afterwards, so no answer reaches the ShaDa file.
local M = {}

---@return string[] entries Oldest first.
local function read()
  local entries = {}
  for number = 1, vim.fn.histnr('input') do
    local entry = vim.fn.histget('input', number)
    if entry ~= '' then
      table.insert(entries, entry)
    end
  end
  return entries
end

---@param entries string[]
local function write(entries)
  vim.fn.histdel('input')
  for _, entry in ipairs(entries) do
    vim.fn.histadd('input', entry)
  end
end

---@param entries string[] Oldest first.
---@param ask fun()
function M.with(entries, ask)
  local own = read()
  write(entries)
  local ok, failure = pcall(ask)
  write(own)
  if not ok then
    error(failure, 0)
  end
end

return M
