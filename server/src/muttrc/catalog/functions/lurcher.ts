import { entry } from '../function-spec.ts';

/** Lurcher's own functions, which every dialect accepts. */
export const lurcherFunctions = {
  'forget-tokens': entry('Delete the OAuth tokens of the accounts in use', { generic: '', pager: '' }),
  'list-keys': entry('List the PGP keys', { index: '', pager: '' }),
  'list-certificates': entry('List the S/MIME certificates', { index: '', pager: '' }),
  'generate-key': entry('Make a PGP key of your own', { index: '', pager: '', compose: '', pgp: 'g' }),
  'import-keys': entry('Import keys or certificates from a file', {
    index: '',
    pager: '',
    compose: '',
    pgp: 'i',
    smime: 'i',
  }),
  'export-key': entry('Write the public key to a file', { pgp: 'e', smime: 'e' }),
  'export-secret-key': entry('Write the secret key to a file, as a backup', { pgp: 'E' }),
  'trust-key': entry('Say whether the key belongs to this name', { pgp: 'v' }),
  'delete-key': entry('Remove the key', { pgp: 'D' }),
  'open-link': entry('Choose a link in the message and open it', { pager: '' }),
  'view-outbox': entry('List the mail that has yet to be sent', { index: '', pager: '' }),
  'outbox-retry': entry('Try again to send this message, or to save its copy', { outbox: 'y' }),
  'outbox-edit': entry('Take this message out of the outbox, as a draft', { outbox: 'e' }),
  'outbox-mark-sent': entry('Treat this message as sent, and save its copy', { outbox: 's' }),
  'outbox-drop': entry('Remove this message from the outbox', { outbox: 'd' }),
};
