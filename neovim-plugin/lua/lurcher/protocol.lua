-- The engine's messages, as protocol/src/index.ts declares them.

---@class lurcher.Span
---@field start integer In UTF-16 code units.
---@field end integer
---@field style string

---@class lurcher.Row
---@field id integer
---@field text string
---@field spans lurcher.Span[]

---@class lurcher.Splice
---@field start integer
---@field remove integer
---@field rows lurcher.Row[]

---@class lurcher.Binding
---@field keys string[]
---@field custom boolean

---@class lurcher.ViewUpdate
---@field uri string
---@field menu string
---@field kind 'list'|'text'
---@field pane 'main'|'reading'
---@field title string
---@field status string
---@field offset integer
---@field total integer
---@field splice? lurcher.Splice
---@field cursor? integer
---@field reveal? boolean
---@field top? integer
---@field bindings? lurcher.Binding[]

---@class lurcher.Update
---@field views lurcher.ViewUpdate[]
---@field focus? string
---@field notice? { level: 'info'|'error', text: string }
---@field unread integer
---@field pendingKeys boolean

---@class lurcher.Input
---@field keys? string[]
---@field function? string
---@field command? string
---@field count? integer
---@field selection? integer[]

---@class lurcher.Prompt
---@field kind 'text'|'choice'
---@field message string
---@field initial? string
---@field completes? boolean
---@field choices? { key: string, label: string }[]
---@field default? string

return { version = 1 }
