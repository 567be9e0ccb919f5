-- Attaches the engine to muttrc buffers, and recognises the files that they source.
local engine = require('lurcher.engine')
local options = require('lurcher.options')
local views = require('lurcher.views')

local M = {}

local MUTTRC = { muttrc = true, neomuttrc = true }
--- What Neovim calls a file that it knows nothing about, or guesses from a first comment or a common suffix.
local VAGUE = { [''] = true, text = true, conf = true, cfg = true, rc = true }

---@param buf integer
---@param filetypes table<string, boolean>
local function is_file_of(buf, filetypes)
  if not (vim.api.nvim_buf_is_loaded(buf) and filetypes[vim.bo[buf].filetype] and vim.bo[buf].buftype == '') then
    return false
  end
  local name = vim.api.nvim_buf_get_name(buf)
  return name ~= '' and not name:find('^%a[%w+.-]+:/') and options.get().editing
end

---@param buf integer
---@return boolean
function M.wants(buf)
  return is_file_of(buf, MUTTRC)
end

---@return boolean
function M.in_use()
  return vim.iter(vim.api.nvim_list_bufs()):any(M.wants)
end

--- Attaches or detaches the engine, to suit the buffer's filetype.
---@param buf integer
function M.follow(buf)
  engine.when_ready(function(client)
    if M.wants(buf) then
      vim.b[buf].lurcher_recognised = true
      vim.lsp.buf_attach_client(buf, client.id)
    elseif vim.lsp.buf_is_attached(buf, client.id) and not views.find_draft('buf', buf) then
      vim.lsp.buf_detach_client(buf, client.id)
    end
  end)
end

--- A user who takes the filetype away from a muttrc is not overruled.
---@param buf integer
local function is_unknown(buf)
  return is_file_of(buf, VAGUE) and not vim.b[buf].lurcher_recognised
end

---@param buf integer
local function recognise(buf)
  if not is_unknown(buf) then
    return
  end
  engine.request('lurcher/isMuttrc', { uri = vim.uri_from_bufnr(buf) }, function(sourced)
    if sourced and is_unknown(buf) then
      vim.bo[buf].filetype = 'muttrc'
    end
  end)
end

local function recognise_visible()
  for _, win in ipairs(vim.api.nvim_list_wins()) do
    recognise(vim.api.nvim_win_get_buf(win))
  end
end

--- For an engine that has just started. Nothing here starts one.
function M.listen()
  local group = vim.api.nvim_create_augroup('lurcher.editing', {})
  local function on(event, callback)
    vim.api.nvim_create_autocmd(event, {
      group = group,
      callback = function(details)
        callback(details.buf)
      end,
    })
  end
  on('FileType', M.follow)
  on('BufWinEnter', recognise)
  -- Reading a file again detects its filetype again.
  on('BufReadPre', function(buf)
    vim.b[buf].lurcher_recognised = nil
  end)
  on({ 'LspAttach', 'BufWritePost' }, function(buf)
    if M.wants(buf) then
      vim.schedule(recognise_visible)
    end
  end)
  vim.tbl_map(M.follow, vim.api.nvim_list_bufs())
  recognise_visible()
end

return M
