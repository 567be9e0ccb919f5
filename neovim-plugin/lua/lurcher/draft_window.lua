-- Where a draft goes on screen: beside or below the mail, or in a tab page of its own.
local columns = require('lurcher.columns')
local layout = require('lurcher.layout')
local options = require('lurcher.options')
local views = require('lurcher.views')

local M = {}

local SIDE_BY_SIDE_COLUMNS = 170
local MIN_TITLE_COLUMNS = 12
local MARGINS = 4

--- The result of `%{}` is not read as a format again, so a subject cannot become one.
local WINBAR = table.concat({
  " %#LurcherHeading#%{v:lua.require'lurcher.draft_window'.title()}%*%<  %=",
  "%#LurcherDim#%{v:lua.require'lurcher.draft_window'.hint()} ",
})

local openers = { tab = 'tab', right = 'vertical botright', below = 'botright' }

---@return boolean
local function tab_has_draft()
  return vim.iter(views.drafts):any(function(draft)
    return vim.fn.bufwinid(draft.buf) ~= -1
  end)
end

--- Goes to the draft, giving it a window if it has none.
---@param draft lurcher.Draft
function M.enter(draft)
  local win = views.window(draft)
  if win then
    vim.api.nvim_set_current_win(win)
    return
  end
  local place = options.get().compose
  if place == 'auto' then
    place = vim.o.columns >= SIDE_BY_SIDE_COLUMNS and not tab_has_draft() and 'right' or 'tab'
  end
  -- With no room for a split, there is always a tab page.
  if not pcall(vim.api.nvim_command, ('%s sbuffer %d'):format(openers[place], draft.buf)) then
    vim.cmd('tab sbuffer ' .. draft.buf)
  end
end

--- As many of the keys as there is room for.
---@return string
function M.hint()
  local hints = vim.split(vim.b.lurcher_hint or '', '  ')
  while #hints > 1 and vim.fn.strwidth(table.concat(hints, '  ')) > vim.fn.winwidth(0) - MIN_TITLE_COLUMNS - MARGINS do
    table.remove(hints)
  end
  return table.concat(hints, '  ')
end

--- The title, cut short to leave the keys their room.
---@return string
function M.title()
  local title = vim.b.lurcher_title or ''
  local room = math.max(vim.fn.winwidth(0) - vim.fn.strwidth(M.hint()) - MARGINS, MIN_TITLE_COLUMNS)
  return vim.fn.strwidth(title) <= room and title or vim.fn.printf('%.*S…', room - 1, title)
end

--- Sets options that last only while the current window shows a draft.
function M.dress()
  vim.wo[0][0].linebreak = true
  if options.get().status ~= 'none' then
    layout.show_status(vim.api.nvim_get_current_win())
    vim.wo[0][0].winbar = WINBAR
  end
end

---@param draft lurcher.Draft
---@param cursor { line: integer, character: integer }
function M.place_cursor(draft, cursor)
  local win = views.window(draft)
  if win then
    local line = math.min(cursor.line + 1, vim.api.nvim_buf_line_count(draft.buf))
    local text = vim.api.nvim_buf_get_lines(draft.buf, line - 1, line, true)[1]
    vim.api.nvim_win_set_cursor(win, { line, columns.to_bytes(text, cursor.character) })
  end
end

--- Before `:quit` in a draft that has the last window, so that the compose menu comes instead of Neovim's end.
function M.make_way()
  local windows = vim.tbl_filter(function(win)
    return vim.api.nvim_win_get_config(win).relative == ''
  end, vim.api.nvim_list_wins())
  if #windows == 1 then
    vim.api.nvim_win_call(vim.api.nvim_open_win(0, false, { split = 'above' }), layout.reserve)
  end
end

return M
