-- Tells the engine what the user does with Neovim's own commands: moving, scrolling, resizing and closing.
local engine = require('lurcher.engine')
local layout = require('lurcher.layout')
local position = require('lurcher.position')
local views = require('lurcher.views')

local M = {}

--- Closes views once Neovim has finished the command, if they are then really gone. `:edit` unloads a buffer too.
---@param view? lurcher.View
---@param is_gone fun(view: lurcher.View): boolean
---@param whole_pane? boolean The views under it go too.
local function close_if(view, is_gone, whole_pane)
  if not view or views.updating or engine.exiting() then
    return
  end
  vim.schedule(function()
    if not vim.list_contains(views.stack, view) or not is_gone(view) then
      return
    end
    for index = #views.stack, 1, -1 do
      local other = views.stack[index]
      if other == view or whole_pane and other.pane == view.pane then
        engine.notify('lurcher/close', { uri = other.uri })
      end
    end
  end)
end

local listeners = {
  [{ 'CursorMoved', 'WinScrolled', 'WinResized' }] = function()
    position.report()
  end,
  [{ 'BufWinEnter' }] = function(event)
    local view = views.find('buf', event.buf)
    if view then
      layout.dress(view, vim.api.nvim_get_current_win())
    end
  end,
  [{ 'WinClosed' }] = function(event)
    close_if(views.find('buf', event.buf), function(view)
      return not views.window(view)
    end, true)
  end,
  [{ 'BufUnload' }] = function(event)
    close_if(views.find('buf', event.buf), function(view)
      return not vim.api.nvim_buf_is_loaded(view.buf)
    end)
  end,
}

function M.listen()
  local group = vim.api.nvim_create_augroup('lurcher.events', {})
  for events, callback in pairs(listeners) do
    vim.api.nvim_create_autocmd(events, { group = group, callback = callback })
  end
end

return M
