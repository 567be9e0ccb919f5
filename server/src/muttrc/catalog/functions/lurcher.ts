import { entry } from '../function-spec.ts';

/** Lurcher's own functions, which every dialect accepts. */
export const lurcherFunctions = {
  'forget-tokens': entry('Delete the OAuth tokens of the accounts in use', { generic: '', pager: '' }),
  'open-link': entry('Choose a link in the message and open it', { pager: '' }),
  'view-outbox': entry('List the mail that has yet to be sent', { index: '', pager: '' }),
  'outbox-retry': entry('Try again to send this message, or to save its copy', { outbox: 'y' }),
  'outbox-edit': entry('Take this message out of the outbox, as a draft', { outbox: 'e' }),
  'outbox-mark-sent': entry('Treat this message as sent, and save its copy', { outbox: 's' }),
  'outbox-drop': entry('Remove this message from the outbox', { outbox: 'd' }),
};
