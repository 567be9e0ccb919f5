-- Folds for quotes and the like, from the engine's folding ranges.
local engine = require('lurcher.engine')
local views = require('lurcher.views')

local M = {}

---@param ranges lsp.FoldingRange[]
---@return table<integer, integer|string>
local function levels_of(ranges)
  local levels, starts = {}, {}
  for _, range in ipairs(ranges) do
    starts[range.startLine + 1] = true
    for line = range.startLine + 1, range.endLine + 1 do
      levels[line] = (levels[line] or 0) + 1
    end
  end
  for line in pairs(starts) do
    levels[line] = '>' .. levels[line]
  end
  return levels
end

--- Call this after the text has changed.
---@param view lurcher.View
function M.refresh(view)
  local tick = vim.b[view.buf].changedtick
  engine.request('textDocument/foldingRange', { textDocument = { uri = view.uri } }, function(ranges)
    if vim.api.nvim_buf_is_valid(view.buf) and vim.b[view.buf].changedtick == tick then
      view.folds = levels_of(ranges or {})
      for _, win in ipairs(vim.fn.win_findbuf(view.buf)) do
        -- Setting the option makes Neovim ask for the levels again.
        vim.wo[win][0].foldmethod = 'expr'
      end
    end
  end)
end

--- The 'foldexpr'.
---@return integer|string
function M.level()
  local view = views.current()
  return view and view.folds[vim.v.lnum] or 0
end

return M
