-- Shows the engine's long tasks on the message line, and cancels them.
local engine = require('lurcher.engine')
local notice = require('lurcher.notice')

local M = {}

--- The title of each running task, by token.
---@type table<lsp.ProgressToken, string>
local titles = {}

---@param params lsp.ProgressParams
function M.report(params)
  local step = params.value
  if step.kind == 'end' then
    titles[params.token] = nil
    notice.clear()
    return
  end
  titles[params.token] = step.title or titles[params.token] or ''
  local parts = { titles[params.token] }
  table.insert(parts, step.message)
  table.insert(parts, (step.percentage or 0) > 0 and ('%d%%'):format(step.percentage) or nil)
  if vim.fn.getcmdtype() == '' then
    notice.show(table.concat(parts, ' '))
  end
end

function M.cancel()
  for token in pairs(titles) do
    engine.notify('window/workDoneProgress/cancel', { token = token })
  end
end

return M
