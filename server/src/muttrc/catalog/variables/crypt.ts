import { neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, quadoption, string } from '../variable-spec.ts';

export const cryptVariables = {
  crypt_autoencrypt: boolean(false, 'Crypt autoencrypt', {
    names: {
      mutt: ['crypt_autoencrypt', 'pgp_autoencrypt'],
      neomutt: ['crypt_auto_encrypt', 'crypt_autoencrypt', 'pgp_autoencrypt'],
    },
  }),
  crypt_autopgp: boolean(true, 'Crypt autopgp', { names: { neomutt: ['crypt_auto_pgp', 'crypt_autopgp'] } }),
  crypt_autosign: boolean(false, 'Crypt autosign', {
    names: { mutt: ['crypt_autosign', 'pgp_autosign'], neomutt: ['crypt_auto_sign', 'crypt_autosign', 'pgp_autosign'] },
  }),
  crypt_autosmime: boolean(true, 'Crypt autosmime', { names: { neomutt: ['crypt_auto_smime', 'crypt_autosmime'] } }),
  crypt_chars: string('SPsK ', 'Crypt chars', neomuttOnly),
  crypt_confirmhook: boolean(true, 'Crypt confirmhook', {
    ...notMuttng,
    names: { neomutt: ['crypt_confirm_hook', 'crypt_confirmhook'] },
  }),
  crypt_encryption_info: boolean(true, 'Crypt encryption info', neomuttOnly),
  crypt_opportunistic_encrypt: boolean(false, 'Crypt opportunistic encrypt', notMuttng),
  crypt_opportunistic_encrypt_strong_keys: boolean(false, 'Crypt opportunistic encrypt strong keys', notMuttng),
  crypt_protected_headers_read: boolean(true, 'Crypt protected headers read', notMuttng),
  crypt_protected_headers_save: boolean(false, 'Crypt protected headers save', notMuttng),
  crypt_protected_headers_subject: string('...', 'Crypt protected headers subject', notMuttng),
  crypt_protected_headers_weed: boolean(false, 'Crypt protected headers weed', neomuttOnly),
  crypt_protected_headers_write: boolean(false, 'Crypt protected headers write', {
    ...notMuttng,
    defaults: { neomutt: true },
  }),
  crypt_replyencrypt: boolean(true, 'Crypt replyencrypt', {
    names: {
      mutt: ['crypt_replyencrypt', 'pgp_replyencrypt'],
      neomutt: ['crypt_reply_encrypt', 'crypt_replyencrypt', 'pgp_replyencrypt'],
    },
  }),
  crypt_replysign: boolean(false, 'Crypt replysign', {
    names: {
      mutt: ['crypt_replysign', 'pgp_replysign'],
      neomutt: ['crypt_reply_sign', 'crypt_replysign', 'pgp_replysign'],
    },
  }),
  crypt_replysignencrypted: boolean(false, 'Crypt replysignencrypted', {
    names: {
      mutt: ['crypt_replysignencrypted', 'pgp_replysignencrypted'],
      neomutt: ['crypt_reply_sign_encrypted', 'crypt_replysignencrypted', 'pgp_replysignencrypted'],
    },
  }),
  crypt_timestamp: boolean(true, 'Crypt timestamp'),
  crypt_use_gpgme: boolean(false, 'Crypt use gpgme', { defaults: { neomutt: true } }),
  crypt_use_pka: boolean(false, 'Crypt use pka', notMuttng),
  crypt_verify_sig: quadoption('yes', 'Crypt verify sig', {
    names: { mutt: ['crypt_verify_sig', 'pgp_verify_sig'], neomutt: ['crypt_verify_sig', 'pgp_verify_sig'] },
  }),
};
