import { inert } from '../inert-reasons.ts';
import { notMuttng } from '../spellings.ts';
import { boolean, count, quadoption, regex, sort, string } from '../variable-spec.ts';

export const pgpVariables = {
  pgp_auto_decode: boolean(false, 'Look for inline PGP in every message that you open'),
  pgp_autoinline: boolean(false, 'Use inline PGP rather than PGP/MIME where a message allows it', {
    names: {
      mutt: ['pgp_autoinline', 'pgp_create_traditional'],
      neomutt: ['pgp_auto_inline', 'pgp_autoinline', 'pgp_create_traditional'],
    },
  }),
  pgp_check_exit: boolean(true, "Treat a PGP command's non-zero exit status as failure", { inert: inert.status }),
  pgp_check_gpg_decrypt_status_fd: boolean(true, "Confirm a decryption from GnuPG's status lines", {
    ...notMuttng,
    inert: inert.status,
  }),
  pgp_clearsign_command: string('', 'The shell command that makes an inline PGP signature', {
    names: { neomutt: ['pgp_clear_sign_command', 'pgp_clearsign_command'] },
    expandos: 'pgp_decode_command',
  }),
  pgp_decode_command: string('', 'The shell command that reads inline PGP', { expandos: 'pgp_decode_command' }),
  pgp_decrypt_command: string('', 'The shell command that decrypts PGP/MIME', { expandos: 'pgp_decode_command' }),
  pgp_decryption_okay: regex('', 'Matches the output that shows a message really was encrypted', {
    ...notMuttng,
    inert: inert.status,
  }),
  pgp_default_key: string('', 'Your own PGP key', {
    ...notMuttng,
    names: { mutt: ['pgp_default_key', 'pgp_self_encrypt_as'], neomutt: ['pgp_default_key', 'pgp_self_encrypt_as'] },
  }),
  pgp_encrypt_only_command: string('', 'The shell command that encrypts with PGP without signing', {
    expandos: 'pgp_decode_command',
  }),
  pgp_encrypt_sign_command: string('', 'The shell command that both signs and encrypts with PGP', {
    expandos: 'pgp_decode_command',
  }),
  pgp_entry_format: string('%4n %t%f %4l/0x%k %-4a %2c %u', 'The layout of each row in the list of PGP keys', {
    expandos: 'pgp_entry_format',
  }),
  pgp_export_command: string('', 'The shell command that exports a public key', { expandos: 'pgp_decode_command' }),
  pgp_getkeys_command: string('', 'The shell command that fetches the key for an address', {
    names: { neomutt: ['pgp_get_keys_command', 'pgp_getkeys_command'] },
    expandos: 'pgp_decode_command',
  }),
  pgp_good_sign: regex('', 'Matches the output that shows a signature is good', { inert: inert.status }),
  pgp_ignore_subkeys: boolean(true, 'Offer primary keys only, standing for their subkeys', {
    inert: 'the key menu lists primary keys, and the back end picks the subkey',
  }),
  pgp_import_command: string('', 'The shell command that adds a key to your keyring', {
    expandos: 'pgp_decode_command',
  }),
  pgp_list_pubring_command: string('', 'The shell command that lists public keys', { expandos: 'pgp_decode_command' }),
  pgp_list_secring_command: string('', 'The shell command that lists secret keys', { expandos: 'pgp_decode_command' }),
  pgp_long_ids: boolean(true, 'Show key IDs with 16 digits rather than 8', { defaults: { muttng: false } }),
  pgp_mime_auto: quadoption('ask-yes', 'Whether to fall back on PGP/MIME when inline PGP cannot be used'),
  pgp_replyinline: boolean(false, 'Answer inline PGP with inline PGP', {
    names: {
      mutt: ['pgp_replyinline', 'pgp_auto_traditional'],
      neomutt: ['pgp_reply_inline', 'pgp_auto_traditional', 'pgp_replyinline'],
    },
  }),
  pgp_retainable_sigs: boolean(false, 'Sign first and then encrypt, so that the signature outlives decryption'),
  pgp_self_encrypt: boolean(true, 'Encrypt to your own PGP key as well', notMuttng),
  pgp_show_unusable: boolean(true, 'List expired, revoked and disabled keys too'),
  pgp_sign_as: string('', 'The PGP key that you sign with, if it is not the default'),
  pgp_sign_command: string('', 'The shell command that makes a detached PGP signature', {
    expandos: 'pgp_decode_command',
  }),
  pgp_sort_keys: sort('address', 'The order of the list of PGP keys', {
    names: { neomutt: ['pgp_key_sort', 'pgp_sort_keys'] },
    values: ['address', 'date', 'keyid', 'trust'],
  }),
  pgp_strict_enc: boolean(true, 'Encode signed text as quoted-printable, so that transport cannot spoil it'),
  pgp_timeout: count(300, 'Seconds for which a PGP passphrase is remembered'),
  pgp_use_gpg_agent: boolean(true, 'Leave asking for passphrases to gpg-agent', { defaults: { muttng: false } }),
  pgp_verify_command: string('', 'The shell command that checks a PGP signature', { expandos: 'pgp_decode_command' }),
  pgp_verify_key_command: string('', "The shell command that shows a key's details", {
    expandos: 'pgp_decode_command',
  }),
};
