-- A window that takes the user away from the mail for a while: a terminal, or a file.
local engine = require('lurcher.engine')

local M = {}

--- The buffer that the engine is waiting on.
---@type integer?
local awaited

---@return boolean
function M.is_awaited()
  return awaited ~= nil
end

--- Goes to the window that the engine is waiting on.
function M.resume()
  local win = awaited and vim.fn.win_findbuf(awaited)[1]
  if win then
    vim.api.nvim_set_current_win(win)
  end
end

--- The engine has gone, and waits for nothing.
function M.reset()
  awaited = nil
end

--- Call this before showing `buf`. It lasts as long as it has a window, and then the cursor comes back.
---@param buf integer
---@param on_end? fun() Given when the engine waits. It also runs when Neovim quits.
function M.begin(buf, on_end)
  local origin = vim.api.nvim_get_current_win()
  local group = vim.api.nvim_create_augroup('lurcher.detour.' .. buf, {})
  vim.bo[buf].bufhidden = 'wipe'
  awaited = on_end and buf or awaited
  local function finish()
    if on_end and awaited == buf then
      awaited = nil
      on_end()
    end
  end
  -- When its own terminal closes, Neovim exits without unloading buffers.
  vim.api.nvim_create_autocmd('VimLeavePre', { group = group, callback = finish })
  -- On quitting, this comes before the engine is asked to shut down, so `:wqa` keeps an edit.
  vim.api.nvim_create_autocmd('BufUnload', {
    group = group,
    buffer = buf,
    callback = function()
      if engine.exiting() then
        finish()
      end
    end,
  })
  vim.api.nvim_create_autocmd('BufWipeout', {
    group = group,
    buffer = buf,
    callback = function()
      vim.schedule(function()
        vim.api.nvim_del_augroup_by_id(group)
        if vim.api.nvim_win_is_valid(origin) then
          vim.api.nvim_set_current_win(origin)
        end
      end)
      finish()
    end,
  })
end

---@param buf integer
function M.close(buf)
  if vim.api.nvim_buf_is_valid(buf) then
    vim.api.nvim_buf_delete(buf, { force = true })
  end
end

---@param buf integer
---@param keys string[]
function M.close_on(buf, keys)
  for _, key in ipairs(keys) do
    vim.keymap.set('n', key, function()
      M.close(buf)
    end, { buffer = buf, nowait = true, desc = 'Lurcher: back to the mail' })
  end
end

return M
