-- Registers, searches and commands can hold decrypted text, and Neovim would write them to its ShaDa file.
local M = {}

--- Turning single items off in 'shada' would also drop those that the file has, so the file is left alone instead.
---@param update lurcher.Update
function M.follow(update)
  if not update.holdsSecrets or vim.o.shadafile == 'NONE' then
    return
  end
  -- What came before is kept, unless it may come from the very draft that has turned out to be secret.
  if vim.o.shada ~= '' and #vim.fn.getcompletion('lurcher-draft:', 'buffer') == 0 then
    pcall(vim.cmd.wshada)
  end
  vim.o.shadafile = 'NONE'
end

return M
