/** The usual reasons why a variable or function has no meaning in an editor. */
export const inert = {
  screen: 'the editor draws the screen',
  title: 'the editor owns the window title',
  keys: 'the editor reads the keyboard',
  cache: 'Lurcher keeps its own cache',
  ssl: 'this protocol is broken and is never offered',
  edit: 'drafts are written in the editor',
  prompt: 'the editor handles typing at a prompt',
  progress: 'the editor shows progress',
  status: "Lurcher always checks gpg's own status lines",
  term: 'there is no terminal to hand over',
  rand: 'the system supplies random numbers',
  bell: 'the editor shows errors and new mail as notices',
  log: 'no log is written, as it could hold secrets; error-history lists what went wrong',
  build: 'it describes how Mutt-ng was built',
};
