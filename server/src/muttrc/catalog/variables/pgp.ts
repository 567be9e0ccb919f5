import { notMuttng } from '../spellings.ts';
import { boolean, count, quadoption, regex, sort, string } from '../variable-spec.ts';

export const pgpVariables = {
  pgp_auto_decode: boolean(false, 'Pgp auto decode'),
  pgp_autoinline: boolean(false, 'Pgp autoinline', {
    names: {
      mutt: ['pgp_autoinline', 'pgp_create_traditional'],
      neomutt: ['pgp_auto_inline', 'pgp_autoinline', 'pgp_create_traditional'],
    },
  }),
  pgp_check_exit: boolean(true, 'Pgp check exit'),
  pgp_check_gpg_decrypt_status_fd: boolean(true, 'Pgp check gpg decrypt status fd', notMuttng),
  pgp_clearsign_command: string('', 'Pgp clearsign command', {
    names: { neomutt: ['pgp_clear_sign_command', 'pgp_clearsign_command'] },
    expandos: 'pgp_decode_command',
  }),
  pgp_decode_command: string('', 'Pgp decode command', { expandos: 'pgp_decode_command' }),
  pgp_decrypt_command: string('', 'Pgp decrypt command', { expandos: 'pgp_decode_command' }),
  pgp_decryption_okay: regex('', 'Pgp decryption okay', notMuttng),
  pgp_default_key: string('', 'Pgp default key', {
    ...notMuttng,
    names: { mutt: ['pgp_default_key', 'pgp_self_encrypt_as'], neomutt: ['pgp_default_key', 'pgp_self_encrypt_as'] },
  }),
  pgp_encrypt_only_command: string('', 'Pgp encrypt only command', { expandos: 'pgp_decode_command' }),
  pgp_encrypt_sign_command: string('', 'Pgp encrypt sign command', { expandos: 'pgp_decode_command' }),
  pgp_entry_format: string('%4n %t%f %4l/0x%k %-4a %2c %u', 'Pgp entry format', { expandos: 'pgp_entry_format' }),
  pgp_export_command: string('', 'Pgp export command', { expandos: 'pgp_decode_command' }),
  pgp_getkeys_command: string('', 'Pgp getkeys command', {
    names: { neomutt: ['pgp_get_keys_command', 'pgp_getkeys_command'] },
    expandos: 'pgp_decode_command',
  }),
  pgp_good_sign: regex('', 'Pgp good sign'),
  pgp_ignore_subkeys: boolean(true, 'Pgp ignore subkeys'),
  pgp_import_command: string('', 'Pgp import command', { expandos: 'pgp_decode_command' }),
  pgp_list_pubring_command: string('', 'Pgp list pubring command', { expandos: 'pgp_decode_command' }),
  pgp_list_secring_command: string('', 'Pgp list secring command', { expandos: 'pgp_decode_command' }),
  pgp_long_ids: boolean(true, 'Pgp long ids', { defaults: { muttng: false } }),
  pgp_mime_auto: quadoption('ask-yes', 'Pgp mime auto'),
  pgp_replyinline: boolean(false, 'Pgp replyinline', {
    names: {
      mutt: ['pgp_replyinline', 'pgp_auto_traditional'],
      neomutt: ['pgp_reply_inline', 'pgp_auto_traditional', 'pgp_replyinline'],
    },
  }),
  pgp_retainable_sigs: boolean(false, 'Pgp retainable sigs'),
  pgp_self_encrypt: boolean(true, 'Pgp self encrypt', notMuttng),
  pgp_show_unusable: boolean(true, 'Pgp show unusable'),
  pgp_sign_as: string('', 'Pgp sign as'),
  pgp_sign_command: string('', 'Pgp sign command', { expandos: 'pgp_decode_command' }),
  pgp_sort_keys: sort('address', 'Pgp sort keys', {
    names: { neomutt: ['pgp_key_sort', 'pgp_sort_keys'] },
    values: ['address', 'date', 'keyid', 'trust'],
  }),
  pgp_strict_enc: boolean(true, 'Pgp strict enc'),
  pgp_timeout: count(300, 'Pgp timeout'),
  pgp_use_gpg_agent: boolean(true, 'Pgp use gpg agent', { defaults: { muttng: false } }),
  pgp_verify_command: string('', 'Pgp verify command', { expandos: 'pgp_decode_command' }),
  pgp_verify_key_command: string('', 'Pgp verify key command', { expandos: 'pgp_decode_command' }),
};
