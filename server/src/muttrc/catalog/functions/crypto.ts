import { entry } from '../function-spec.ts';
import { notMuttng } from '../spellings.ts';

export const cryptoFunctions = () => ({
  accept: entry('Use this chain of remailers', { mix: '<enter>' }),
  append: entry('Add the remailer after the selected link of the chain', { mix: 'a' }),
  'attach-key': entry('Attach a PGP public key', { compose: '\\ek' }),
  'autocrypt-acct-menu': entry('List your Autocrypt accounts', { index: 'A' }, notMuttng),
  'autocrypt-menu': entry('Choose how the draft uses Autocrypt', { compose: 'o' }, notMuttng),
  'chain-next': entry('Select the next remailer in the chain', { mix: 'l <right>' }),
  'chain-prev': entry('Select the previous remailer in the chain', { mix: 'h <left>' }),
  'create-account': entry('Add an Autocrypt account', { autocryptacct: 'c' }, notMuttng),
  delete: entry('Take the selected remailer out of the chain', { mix: 'd' }),
  'delete-account': entry('Remove the Autocrypt account', { autocryptacct: 'D' }, notMuttng),
  'extract-keys': entry('Import the public keys in the message', { index: '\\Ck', pager: '\\Ck', attach: '\\Ck' }),
  'forget-passphrase': entry('Forget the remembered passphrases', {
    generic: { neomutt: '' },
    index: '\\Cf',
    pager: '\\Cf',
    attach: '\\Cf',
    compose: '\\Cf',
  }),
  insert: entry('Add the remailer before the selected link of the chain', { mix: 'i' }),
  'mail-key': entry('Write a message that carries a PGP public key', { index: '\\ek', pager: '\\ek' }),
  mix: entry('Choose remailers to send the draft through', { compose: 'M' }),
  'pgp-menu': entry('Choose whether PGP signs or encrypts the draft', { compose: 'p' }),
  'smime-menu': entry('Choose whether S/MIME signs or encrypts the draft', { compose: 'S' }),
  'toggle-active': entry('Turn the Autocrypt account on or off', { autocryptacct: 'a' }, notMuttng),
  'toggle-prefer-encrypt': entry(
    'Switch whether the Autocrypt account asks for encrypted mail',
    { autocryptacct: 'p' },
    notMuttng,
  ),
  'verify-key': entry("Show the key's details", { pgp: 'c', smime: 'c' }),
  'view-name': entry("Show the key's user ID", { pgp: '%', smime: '%' }),
});
