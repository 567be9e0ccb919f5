import { muttOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, command, path, regex, sort, string } from '../variable-spec.ts';

export const browserVariables = {
  alias_file: path('~/.muttrc', 'The file that create-alias adds to', {
    defaults: { muttng: '~/.muttngrc', neomutt: '~/.neomuttrc' },
  }),
  alias_format: string('%4n %2f %t %-10a   %r', 'The layout of each row in the list of aliases', {
    defaults: { neomutt: '%3i %f%t %-15a %-56A | %C%> %Y' },
    expandos: 'alias_format',
  }),
  browser_abbreviate_mailboxes: boolean(true, 'Shorten mailbox names in the browser with = and ~', notMuttng),
  browser_sort_dirs_first: boolean(false, 'List directories before files in the browser', neomuttOnly),
  browser_sticky_cursor: boolean(true, "Keep the browser's cursor on the same mailbox as the list changes", muttOnly),
  folder_format: string('%2C %t %N %F %2l %-8.8u %-8.8g %8s %d %f', 'The layout of each row in the browser', {
    defaults: { neomutt: '%2C %t %N %F %2l %-8.8u %-8.8g %8s %d %i' },
    expandos: 'folder_format',
  }),
  mailbox_folder_format: string(
    '%2C %<n?%6n&      > %6m %i',
    'The layout of each row when the browser lists your mailboxes',
    { ...neomuttOnly, expandos: 'folder_format' },
  ),
  mask: regex('!^\\.[^.]', 'Matches the file names that the browser lists; a leading ! inverts it', {
    names: { neomutt: ['browser_limit', 'mask'] },
  }),
  query_command: command('', 'A shell command that searches your address book for %s'),
  query_format: string('%4c %t %-25.25a %-25.25n %?e?(%e)?', 'The layout of each row in the results of a query', {
    ...notMuttng,
    defaults: { neomutt: '%3i %t %-25N %-25E | %C%> %Y' },
    expandos: 'query_format',
  }),
  sort_alias: sort('alias', 'The order of the list of aliases', {
    names: { neomutt: ['alias_sort', 'sort_alias'] },
    values: ['address', 'alias', 'unsorted'],
    moreValues: { neomutt: ['email', 'name'] },
  }),
  sort_browser: sort('alpha', 'The order of files in the browser', {
    names: { neomutt: ['browser_sort', 'sort_browser'] },
    values: ['alpha', 'date', 'size', 'unsorted'],
    moreValues: { mutt: ['count', 'unread'], neomutt: ['count', 'desc', 'new', 'unread'] },
  }),
  sort_browser_mailboxes: sort('unsorted', 'The order of your mailboxes in the browser', {
    ...muttOnly,
    values: ['alpha', 'count', 'date', 'size', 'unread', 'unsorted'],
  }),
};
