import { entry } from '../function-spec.ts';
import { neomuttOnly, notMuttng } from '../spellings.ts';

export const promptFunctions = () => ({
  backspace: entry('Delete the character before the cursor', {
    editor: {
      muttng: '\\177 \\Ch <backspace> <delete>',
      mutt: '\\177 \\Ch <backspace>',
      neomutt: '\\177 \\Ch <backspace>',
    },
  }),
  'backward-char': entry('Move back one character', { editor: '\\Cb <left>' }),
  'backward-word': entry('Move back one word', { editor: '\\eb' }),
  bol: entry('Go before the first character', { editor: '\\Ca <home>' }),
  'buffy-cycle': entry(
    'Offer the next mailbox that has new mail',
    { editor: '<space>' },
    { names: { neomutt: ['mailbox-cycle', 'buffy-cycle'] } },
  ),
  'capitalize-word': entry('Start the word with a capital letter', { editor: '\\ec' }),
  complete: entry('Complete the name being typed', { editor: '<tab>' }),
  'complete-query': entry('Complete the address from your address book', { editor: '\\Ct' }),
  'delete-char': entry('Delete the character at the cursor', {
    editor: { muttng: '\\Cd', mutt: '\\Cd <delete>', neomutt: '\\Cd <delete>' },
  }),
  'downcase-word': entry('Put the word in lower case', { editor: '\\el' }),
  eol: entry('Go past the last character', { editor: '\\Ce <end>' }),
  'forward-char': entry('Move forward one character', { editor: '\\Cf <right>' }),
  'forward-word': entry('Move forward one word', { editor: '\\ef' }),
  'history-down': entry('Recall a later answer', {
    editor: { muttng: '<down>', mutt: '\\Cn <down>', neomutt: '\\Cn <down>' },
  }),
  'history-search': entry('Search your past answers', { editor: '\\Cr' }, notMuttng),
  'history-up': entry('Recall an earlier answer', {
    editor: { muttng: '<up>', mutt: '\\Cp <up>', neomutt: '\\Cp <up>' },
  }),
  'kill-eol': entry('Erase the rest of the line', { editor: '\\Ck' }),
  'kill-eow': entry('Erase the rest of the word', { editor: '\\ed' }),
  'kill-line': entry('Clear the line; in NeoMutt, only up to the cursor', { editor: '\\Cu' }),
  'kill-whole-line': entry('Clear the line', { editor: '' }, neomuttOnly),
  'kill-word': entry('Delete the word before the cursor', { editor: '\\Cw' }),
  'quote-char': entry('Insert the next key as it is', { editor: '\\Cv' }),
  'transpose-chars': entry('Swap two neighbouring characters', { editor: '' }),
  'upcase-word': entry('Put the word in upper case', { editor: '\\eu' }),
});
