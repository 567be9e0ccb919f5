import { entry } from '../function-spec.ts';
import { inert } from '../inert-reasons.ts';
import { notMuttng } from '../spellings.ts';

export const generalFunctions = () => ({
  'end-cond': entry('Mark where a macro resumes when tag-prefix-cond finds nothing tagged', { generic: '' }),
  'enter-command': entry('Run a muttrc command', { generic: ':', pager: ':' }),
  'error-history': entry(
    'Show recent errors and notices',
    { generic: '', index: { neomutt: 'M' }, pager: '' },
    { ...notMuttng, names: { neomutt: ['show-log-messages', 'error-history'] } },
  ),
  exit: entry('Leave this view; in the index, leave without saving changes', {
    generic: { muttng: 'q', mutt: 'q', neomutt: '' },
    index: 'x',
    pager: { muttng: 'q x', mutt: 'i q x', neomutt: 'i q x' },
    attach: { neomutt: 'q' },
    compose: { neomutt: 'q' },
    postpone: { neomutt: 'q' },
    alias: { neomutt: 'q' },
    book: 'q',
    pop: 'q',
    browser: { neomutt: 'q' },
    query: { neomutt: 'q' },
    editor: { neomutt: '' },
    pgp: { neomutt: 'q' },
    smime: { neomutt: 'q' },
    mix: { neomutt: 'q' },
    autocryptacct: { neomutt: 'q' },
  }),
  help: entry('List the keys of this view', { generic: '?', pager: '?', editor: { neomutt: '\\e?' } }),
  quit: entry('Save changes to the mailbox and leave', { generic: { neomutt: 'q' }, index: 'q', pager: 'Q' }),
  'redraw-screen': entry(
    'Draw the whole screen again',
    { generic: { neomutt: '\\Cl' }, pager: '\\Cl', editor: { neomutt: '\\Cl' } },
    { inert: inert.screen },
  ),
  refresh: entry(
    'Draw the list again',
    { generic: { muttng: '\\Cl', mutt: '\\Cl', neomutt: '' } },
    { inert: inert.screen },
  ),
  'select-entry': entry('Choose the selected row', { generic: '<enter>', mix: '<space>' }),
  'shell-escape': entry('Run a shell command', { generic: '!', pager: '!' }),
  'show-version': entry("Show the program's version", { generic: { neomutt: 'V' }, index: 'V', pager: 'V' }),
  'tag-entry': entry('Tag or untag the selected row', { generic: 't', compose: 'T', alias: '<space>' }),
  'tag-prefix': entry('Apply the next function to everything that is tagged', { generic: ';' }),
  'tag-prefix-cond': entry('Act as tag-prefix if anything is tagged, or else skip to end-cond', { generic: '' }),
  'what-key': entry('Show the name and code of each key that you press', {
    generic: '',
    pager: { mutt: '', neomutt: '' },
  }),
});
