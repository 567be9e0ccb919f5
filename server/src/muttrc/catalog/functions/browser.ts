import { entry } from '../function-spec.ts';
import { neomuttOnly, notMuttng } from '../spellings.ts';

export const browserFunctions = () => ({
  'change-dir': entry('Browse another directory', { browser: 'c' }),
  'check-new': entry('Check the listed mailboxes for new mail', { browser: '' }),
  'create-mailbox': entry('Create a mailbox on the IMAP server', { browser: 'C' }),
  'delete-mailbox': entry('Remove the selected mailbox from the IMAP server', { browser: 'd' }),
  'descend-directory': entry(
    'Browse inside the selected directory, even if it is a mailbox',
    { browser: '' },
    notMuttng,
  ),
  'display-filename': entry("Show the selected file's full name", { browser: '@' }),
  'enter-mask': entry('List only the files that match a regex', { browser: { muttng: 'm', mutt: 'm', neomutt: '' } }),
  'goto-folder': entry('Switch between this directory and $folder', { browser: '=' }, neomuttOnly),
  'goto-home': entry('Browse your home directory', { browser: '' }, neomuttOnly),
  'goto-parent': entry('Browse the directory above', { browser: 'p' }, neomuttOnly),
  'goto-root': entry('Browse the top of the file system', { browser: '' }, neomuttOnly),
  'rename-mailbox': entry('Rename the selected mailbox on the IMAP server', { browser: 'r' }),
  'select-new': entry('Choose a file by typing its name', { browser: 'N' }),
  sort: entry('Choose the order of the list', { browser: 'o', query: { neomutt: 'o' } }),
  subscribe: entry('Subscribe to the selected mailbox or newsgroup', { browser: 's' }),
  'toggle-mailboxes': entry('Switch between your mailboxes and all files', { browser: '<tab>' }),
  'toggle-subscribed': entry('Switch between subscribed mailboxes and all of them', { browser: 'T' }),
  unsubscribe: entry('Unsubscribe from the selected mailbox or newsgroup', { browser: 'u' }),
  'view-file': entry('Show the selected file', { browser: '<space>' }),
});
