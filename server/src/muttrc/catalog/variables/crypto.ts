import { neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, path, quadoption, string } from '../variable-spec.ts';

export const cryptoVariables = {
  autocrypt: boolean(false, 'Exchange keys through Autocrypt headers', notMuttng),
  autocrypt_acct_format: string('%4n %-30a %20p %10s', 'The layout of each row in the list of Autocrypt accounts', {
    ...notMuttng,
    expandos: 'autocrypt_acct_format',
  }),
  autocrypt_dir: path('~/.mutt/autocrypt', "The directory for Autocrypt's keys and records", notMuttng),
  autocrypt_reply: boolean(true, 'Use Autocrypt for replies to mail that used it', notMuttng),
  crypt_autoencrypt: boolean(false, 'Start every message with encryption on', {
    names: {
      mutt: ['crypt_autoencrypt', 'pgp_autoencrypt'],
      neomutt: ['crypt_auto_encrypt', 'crypt_autoencrypt', 'pgp_autoencrypt'],
    },
  }),
  crypt_autopgp: boolean(true, 'Let PGP be chosen when signing or encryption turns on by itself', {
    names: { neomutt: ['crypt_auto_pgp', 'crypt_autopgp'] },
  }),
  crypt_autosign: boolean(false, 'Start every message with signing on', {
    names: { mutt: ['crypt_autosign', 'pgp_autosign'], neomutt: ['crypt_auto_sign', 'crypt_autosign', 'pgp_autosign'] },
  }),
  crypt_autosmime: boolean(true, 'Let S/MIME be chosen when signing or encryption turns on by itself', {
    names: { neomutt: ['crypt_auto_smime', 'crypt_autosmime'] },
  }),
  crypt_confirmhook: boolean(true, 'Ask before using the key that a crypt-hook names', {
    ...notMuttng,
    names: { neomutt: ['crypt_confirm_hook', 'crypt_confirmhook'] },
  }),
  crypt_encryption_info: boolean(true, 'Show which keys a message was encrypted to', neomuttOnly),
  crypt_opportunistic_encrypt: boolean(false, 'Turn encryption on whenever every recipient has a key', notMuttng),
  crypt_opportunistic_encrypt_strong_keys: boolean(
    false,
    'Count only fully valid keys for $crypt_opportunistic_encrypt',
    notMuttng,
  ),
  crypt_protected_headers_read: boolean(true, 'Show the subject from inside a signed or encrypted message', notMuttng),
  crypt_protected_headers_save: boolean(
    false,
    'Store a protected subject in the clear once it has been read',
    notMuttng,
  ),
  crypt_protected_headers_subject: string(
    '...',
    'The outer subject of encrypted mail whose real subject is protected',
    notMuttng,
  ),
  crypt_protected_headers_weed: boolean(false, 'Hide ignored headers among the protected ones too', neomuttOnly),
  crypt_protected_headers_write: boolean(false, 'Repeat the headers inside the signed or encrypted part', {
    ...notMuttng,
    defaults: { neomutt: true },
  }),
  crypt_replyencrypt: boolean(true, 'Encrypt replies to encrypted mail', {
    names: {
      mutt: ['crypt_replyencrypt', 'pgp_replyencrypt'],
      neomutt: ['crypt_reply_encrypt', 'crypt_replyencrypt', 'pgp_replyencrypt'],
    },
  }),
  crypt_replysign: boolean(false, 'Sign replies to signed mail', {
    names: {
      mutt: ['crypt_replysign', 'pgp_replysign'],
      neomutt: ['crypt_reply_sign', 'crypt_replysign', 'pgp_replysign'],
    },
  }),
  crypt_replysignencrypted: boolean(false, 'Sign replies to encrypted mail', {
    names: {
      mutt: ['crypt_replysignencrypted', 'pgp_replysignencrypted'],
      neomutt: ['crypt_reply_sign_encrypted', 'crypt_replysignencrypted', 'pgp_replysignencrypted'],
    },
  }),
  crypt_timestamp: boolean(true, 'Show the current time beside the results of PGP and S/MIME'),
  crypt_use_gpgme: boolean(false, 'Use the GPGME library rather than the configured commands', {
    defaults: { neomutt: true },
  }),
  crypt_use_pka: boolean(false, 'Check signers through PKA records in the DNS', notMuttng),
  crypt_verify_sig: quadoption('yes', 'Whether signatures are checked when a message opens', {
    names: { mutt: ['crypt_verify_sig', 'pgp_verify_sig'], neomutt: ['crypt_verify_sig', 'pgp_verify_sig'] },
  }),
  devel_security: boolean(false, "Turn on NeoMutt's experimental security features", neomuttOnly),
  postpone_encrypt: boolean(false, 'Encrypt a postponed draft that is to be sent encrypted', notMuttng),
  postpone_encrypt_as: string('', 'The key for postponed drafts when you have no default key', notMuttng),
};
