import { entry } from '../function-spec.ts';
import { muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';

export const mailboxesFunctions = () => ({
  'browse-mailboxes': entry(
    'Choose one of your mailboxes from a list',
    { index: 'y', pager: { mutt: 'y' } },
    notMuttng,
  ),
  'browse-mailboxes-readonly': entry(
    'Choose one of your mailboxes from a list, and open it read-only',
    { index: '', pager: { mutt: '' } },
    notMuttng,
  ),
  'buffy-list': entry(
    'Name the mailboxes that have new mail',
    { index: '.', pager: '.', browser: '.' },
    { names: { neomutt: ['mailbox-list', 'buffy-list'] } },
  ),
  'change-folder': entry('Open another mailbox', { index: 'c', pager: 'c' }),
  'change-folder-readonly': entry('Open another mailbox read-only', { index: '\\ec', pager: '\\ec' }),
  'change-vfolder': entry('Open a virtual mailbox', { index: '', pager: '' }, neomuttOnly),
  'check-stats': entry('Count the messages in all your mailboxes now', { generic: '', pager: '' }, notMuttng),
  'fetch-mail': entry('Collect mail from the POP server', { index: 'G' }),
  'imap-fetch-mail': entry('Check the IMAP server for new mail now', { index: '', pager: '' }),
  'imap-logout-all': entry('Close every IMAP connection', { index: '', pager: '' }, notMuttng),
  'next-unread-mailbox': entry('Open the next mailbox that has new mail', { index: '', pager: '' }, notMuttng),
  'previous-unread-mailbox': entry('Open the previous mailbox that has new mail', { index: '' }, neomuttOnly),
  'rebuild-cache': entry('Open the mailbox again, reading every message afresh', { generic: '' }, muttngOnly),
  'sort-mailbox': entry('Choose the order of the index', { index: 'o', pager: { mutt: 'o', neomutt: 'o' } }),
  'sort-reverse': entry('Choose an order, and reverse it', {
    index: 'O',
    pager: { mutt: 'O', neomutt: 'O' },
    browser: 'O',
    query: { neomutt: 'O' },
  }),
  'sync-mailbox': entry('Write your changes to the mailbox', { index: '$', pager: '$' }),
  'toggle-write': entry('Switch whether changes to this mailbox are written', {
    index: '%',
    pager: { mutt: '%', neomutt: '%' },
  }),
  'vfolder-from-query': entry(
    'Open the results of a notmuch query as a mailbox',
    { index: '', pager: '' },
    neomuttOnly,
  ),
  'vfolder-from-query-readonly': entry(
    'Open the results of a notmuch query as a read-only mailbox',
    { index: '', pager: '' },
    neomuttOnly,
  ),
  'vfolder-window-backward': entry('Move the notmuch time window into the past', { index: '' }, neomuttOnly),
  'vfolder-window-forward': entry('Move the notmuch time window towards the present', { index: '' }, neomuttOnly),
  'vfolder-window-reset': entry('Bring the notmuch time window back to the present', { index: '' }, neomuttOnly),
});
