-- A Neovim that the `lurcher` command started for mail alone, and that quits when the mail does.
local engine = require('lurcher.engine')
local input = require('lurcher.input')
local options = require('lurcher.options')
local session = require('lurcher.session')
local views = require('lurcher.views')

local M = {}

local RETRY_MS = 20

--- Whether the user has opened anything of their own meanwhile.
---@return boolean
local function has_other_work()
  return vim.iter(vim.fn.getbufinfo({ buflisted = 1 })):any(function(info)
    return info.name ~= '' or info.changed == 1
  end)
end

--- An engine that has died leaves its message to be read. One that is busy may be making way for set-up or the demo.
local function quit_if_ended()
  if #views.stack > 0 or not engine.running() or has_other_work() then
    return
  elseif input.is_answered() then
    vim.cmd('qall')
  else
    vim.defer_fn(quit_if_ended, RETRY_MS)
  end
end

function M.start()
  ---@type { target: lurcher.Target, options?: lurcher.Options }
  local start = vim.json.decode(vim.env.LURCHER_START)
  vim.env.LURCHER_START = nil
  local given = start.options or {}
  given.commands = vim.list_extend(options.get().commands or {}, given.commands or {})
  given.open = 'current'
  options.override(given)

  local has_shown = false
  vim.api.nvim_create_autocmd('User', {
    pattern = 'LurcherUpdate',
    desc = 'Quit with the mail',
    callback = function()
      has_shown = has_shown or #views.stack > 0
      if has_shown and #views.stack == 0 then
        vim.schedule(quit_if_ended)
      end
    end,
  })
  session.open(start.target)
end

return M
