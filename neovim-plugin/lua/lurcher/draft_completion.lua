-- A draft's 'omnifunc'. Neovim 0.10's own drops a name that does not begin with exactly what was typed.
local columns = require('lurcher.columns')
local engine = require('lurcher.engine')

local M = {}

---@type lsp.CompletionItem[]
local items = {}

---@param find_start integer
---@return integer|table[]
function M.complete(find_start)
  if find_start == 0 then
    return vim.tbl_map(function(item)
      return { word = item.textEdit.newText, abbr = item.label, menu = item.detail, icase = 1 }
    end, items)
  end
  local before = vim.api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1)
  items = engine.list('textDocument/completion', {
    textDocument = { uri = vim.api.nvim_buf_get_name(0) },
    position = { line = vim.fn.line('.') - 1, character = vim.fn.strutf16len(before, true) },
  }).items or {}
  return items[1] and columns.to_bytes(before, items[1].textEdit.range.start.character) or #before
end

return M
