-- Tells the engine when the user closes a draft, which leads to the compose menu.
local draft_window = require('lurcher.draft_window')
local engine = require('lurcher.engine')
local input = require('lurcher.input')
local notice = require('lurcher.notice')
local update = require('lurcher.update')
local views = require('lurcher.views')

local M = {}

--- Drafts that the running command may be closing.
---@type table<lurcher.Draft, true>
local leaving = {}

function M.settle()
  local suspects = leaving
  leaving = {}
  for draft in pairs(suspects) do
    if not views.window(draft) and not draft.orphaned and vim.list_contains(views.drafts, draft) then
      notice.clear()
      update.summon()
      engine.notify('lurcher/close', { uri = draft.uri })
      -- The answer to no keys says that the menu is up, and can take the keys typed ahead.
      input.request('lurcher/input', { keys = {} })
    end
  end
end

--- Only once Neovim has finished its command is it clear that the draft has gone, since `:edit` unloads it too.
---@param buf integer
local function suspect(buf)
  local draft = views.find_draft('buf', buf)
  if draft and not views.updating and not engine.exiting() then
    leaving[draft] = true
    -- A scheduled call would come after the `y` of `:wq<CR>y`.
    vim.api.nvim_feedkeys(vim.keycode("<Cmd>lua require('lurcher.draft_events').settle()<CR>"), 'in', false)
  end
end

function M.listen()
  local group = vim.api.nvim_create_augroup('lurcher.drafts', {})
  local function on(events, callback)
    vim.api.nvim_create_autocmd(events, { group = group, callback = callback })
  end
  on('BufWinEnter', function()
    if views.current_draft() then
      draft_window.dress()
    end
  end)
  on('QuitPre', function()
    for _, draft in ipairs(views.drafts) do
      if not draft.orphaned and vim.api.nvim_buf_is_loaded(draft.buf) then
        vim.bo[draft.buf].modified = false
      end
    end
    if views.current_draft() and not views.current_draft().orphaned then
      draft_window.make_way()
    end
  end)
  on({ 'WinClosed', 'BufUnload' }, function(event)
    suspect(event.buf)
  end)
end

return M
