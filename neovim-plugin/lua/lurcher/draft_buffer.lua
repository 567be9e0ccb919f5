-- The buffer that holds a draft: an ordinary one to edit, of which Neovim keeps no file.
local engine = require('lurcher.engine')
local notice = require('lurcher.notice')

local M = {}

--- The value that makes a buffer use the global 'undolevels'.
local GLOBAL_UNDOLEVELS = -123456

---@param text string
---@return string[]
function M.lines_of(text)
  return vim.split(text:gsub('\n$', ''), '\n')
end

--- The text exactly as Neovim's LSP client has it.
---@param buf integer
---@return string
function M.text(buf)
  return table.concat(vim.api.nvim_buf_get_lines(buf, 0, -1, false), '\n') .. (vim.bo[buf].endofline and '\n' or '')
end

--- Whether the cursor is above the blank line that ends the headers.
---@return boolean
function M.in_headers()
  return not vim.list_contains(vim.api.nvim_buf_get_lines(0, 0, vim.fn.line('.'), false), '')
end

--- A 'formatexpr'. Wrapping a long header as it is typed would make its end a line that is no header.
---@return integer 1 leaves the work to Neovim.
function M.format()
  return vim.fn.mode():find('^[iR]') and M.in_headers() and 0 or 1
end

---@param buf integer
local function keep_private(buf)
  local settings = { buftype = 'acwrite', bufhidden = 'hide', swapfile = false, undofile = false, modeline = false }
  for name, value in pairs(settings) do
    vim.bo[buf][name] = value
  end
end

--- From here on, the engine stores each change.
---@param draft lurcher.Draft
function M.attach(draft)
  engine.when_ready(function(client)
    if vim.api.nvim_buf_is_loaded(draft.buf) then
      vim.lsp.buf_attach_client(draft.buf, client.id)
    end
  end)
end

--- Fills a buffer that is new, or that `:edit` has emptied. Undo stops at this text.
---@param draft lurcher.Draft
---@param lines string[]
function M.fill(draft, lines)
  local buf = draft.buf
  keep_private(buf)
  vim.bo[buf].undolevels = -1
  vim.api.nvim_buf_set_lines(buf, 0, -1, false, lines)
  vim.bo[buf].undolevels = GLOBAL_UNDOLEVELS
  vim.bo[buf].modified = false
end

--- Call this once the buffer has a window, or the user's ftplugin could not set 'spell' and the like.
---@param draft lurcher.Draft
function M.set_filetype(draft)
  local bo = vim.bo[draft.buf]
  bo.filetype = 'mail'
  keep_private(draft.buf)
  bo.fileformat, bo.modified = 'unix', false
  if bo.omnifunc == '' then
    bo.omnifunc = "v:lua.require'lurcher.draft_completion'.complete"
  end
  if bo.formatexpr == '' then
    bo.formatexpr = "v:lua.require'lurcher.draft_buffer'.format()"
  end
end

---@param draft lurcher.Draft
---@param path string
local function write(draft, path)
  if path ~= draft.uri then
    vim.fn.writefile(vim.api.nvim_buf_get_lines(draft.buf, 0, -1, false), path)
    notice.show('Wrote a copy of the draft to ' .. vim.fn.fnamemodify(path, ':~:.'))
  elseif draft.orphaned then
    notice.error('The engine is not storing this draft. Run :Lurcher, or :write a copy to a file.')
  else
    vim.bo[draft.buf].modified = false
    notice.show('The draft is saved, and not sent.')
  end
end

---@param uri string
---@return lurcher.Draft
function M.create(uri)
  local buf = vim.api.nvim_create_buf(true, true)
  vim.api.nvim_buf_set_name(buf, uri)
  ---@type lurcher.Draft
  local draft = { uri = uri, buf = buf, bindings = {} }
  local function on(events, callback)
    vim.api.nvim_create_autocmd(events, { buffer = buf, callback = callback })
  end
  on('BufWriteCmd', function(event)
    write(draft, event.match)
  end)
  -- What the engine has is saved, so no command need ask about it.
  on({ 'BufModifiedSet', 'BufLeave' }, function()
    vim.bo[buf].modified = draft.orphaned == true
  end)
  on('BufUnload', function()
    draft.unloaded = vim.api.nvim_buf_get_lines(buf, 0, -1, false)
  end)
  -- The engine knows the draft by its name, which `:file` and `:saveas` would change.
  on(
    'BufFilePost',
    vim.schedule_wrap(function()
      if vim.api.nvim_buf_is_loaded(buf) and vim.api.nvim_buf_get_name(buf) ~= uri then
        vim.api.nvim_buf_set_name(buf, uri)
        engine.notify('textDocument/didOpen', {
          textDocument = { uri = uri, languageId = 'mail', version = 0, text = M.text(buf) },
        })
      end
    end)
  )
  return draft
end

return M
