import { entry } from '../function-spec.ts';
import { notMuttng } from '../spellings.ts';

export const movementFunctions = () => ({
  bottom: entry('Go to the end of the message', { pager: '<end>' }),
  'bottom-page': entry('Select the last row in view', { generic: 'L' }),
  'current-bottom': entry('Scroll the selected row to the bottom of the window', { generic: '' }),
  'current-middle': entry('Scroll the selected row to the middle of the window', { generic: '' }),
  'current-top': entry('Scroll the selected row to the top of the window', { generic: '' }),
  'first-entry': entry('Select the first row', { generic: '= <home>', fuzzy: { neomutt: '<home>' } }),
  'half-down': entry('Scroll down half a page', { generic: ']', pager: '' }),
  'half-up': entry('Scroll up half a page', { generic: '[', pager: '' }),
  jump: entry('Go to a row or message by its number', { generic: '1 2 3 4 5 6 7 8 9', pager: '1 2 3 4 5 6 7 8 9' }),
  'last-entry': entry('Select the last row', { generic: '* <end>', fuzzy: { neomutt: '<end>' } }),
  'middle-page': entry('Select the middle row in view', { generic: 'M' }),
  'next-entry': entry('Go to the next row or message, even a deleted one', {
    generic: 'j <down>',
    index: 'J',
    pager: 'J',
    fuzzy: { neomutt: '<down>' },
  }),
  'next-line': entry('Scroll down one line', { generic: '>', pager: '<enter>' }),
  'next-new': entry('Go to the next new message', { index: '', pager: '' }),
  'next-new-then-unread': entry('Go to the next new message, or else the next unread one', {
    index: '<tab>',
    pager: '<tab>',
  }),
  'next-page': entry('Scroll down a page', {
    generic: 'z <pagedown> <right>',
    pager: '<pagedown> <space>',
    fuzzy: { neomutt: '<pagedown>' },
  }),
  'next-undeleted': entry('Go to the next message that is not marked for deletion', {
    index: 'j <down>',
    pager: 'j <down> <right>',
  }),
  'next-unread': entry('Go to the next unread message', { index: '', pager: '' }),
  'previous-entry': entry('Go to the previous row or message, even a deleted one', {
    generic: 'k <up>',
    index: 'K',
    pager: 'K',
    fuzzy: { neomutt: '<up>' },
  }),
  'previous-line': entry('Scroll up one line', { generic: '<', pager: '<backspace>' }),
  'previous-new': entry('Go to the previous new message', { index: '', pager: '' }),
  'previous-new-then-unread': entry('Go to the previous new message, or else the previous unread one', {
    index: '\\e<tab>',
    pager: '',
  }),
  'previous-page': entry('Scroll up a page', {
    generic: 'Z <left> <pageup>',
    pager: '- <pageup>',
    fuzzy: { neomutt: '<pageup>' },
  }),
  'previous-undeleted': entry('Go to the previous message that is not marked for deletion', {
    index: 'k <up>',
    pager: 'k <left> <up>',
  }),
  'previous-unread': entry('Go to the previous unread message', { index: '', pager: '' }),
  search: entry('Search forwards', { generic: '/', pager: '/' }),
  'search-next': entry('Repeat the last search', { generic: 'n', pager: 'n' }),
  'search-opposite': entry('Repeat the last search in the other direction', { generic: '', pager: '' }),
  'search-reverse': entry('Search backwards', { generic: '\\e/', pager: '\\e/' }),
  'search-toggle': entry('Show or hide the highlights of the last search', { pager: '\\\\' }),
  'skip-headers': entry('Scroll to where the headers end', { pager: 'H' }, notMuttng),
  'skip-quoted': entry('Scroll past the next stretch of quoted text', { pager: 'S' }),
  top: entry('Go to the start of the message', { pager: '^ <home>' }),
  'top-page': entry('Select the first row in view', { generic: 'H' }),
});
