-- The public API. See :help lurcher-api.
local M = {}

--- Sets options. Lurcher works without this call.
---@param options? lurcher.Options
function M.setup(options)
  require('lurcher.options').set(options or {})
end

--- Opens a mailbox, starts a draft from a link, or shows the running session again.
---@param target? lurcher.Target
function M.open(target)
  require('lurcher.session').open(target or {})
end

--- Runs one of mutt's functions, such as `next-entry`, in the current view or draft.
---@param name string
---@param scope? lurcher.Scope
function M.run(name, scope)
  require('lurcher.input').send({ ['function'] = name }, scope)
end

--- Runs a muttrc line, such as `set sort=date`.
---@param line string
function M.command(line)
  require('lurcher.input').send({ command = line })
end

--- Unread messages in the open mailbox; 0 when none is open.
---@return integer
function M.unread()
  return require('lurcher.views').unread
end

return M
