import { notMuttng, notNeomutt } from '../spellings.ts';
import { boolean, count, path, string } from '../variable-spec.ts';

export const smimeVariables = {
  smime_ask_cert_label: boolean(true, 'Ask for a label when importing a certificate', {
    inert: 'a certificate is labelled with its address',
  }),
  smime_ca_location: path('', 'The file or directory of authorities trusted for S/MIME'),
  smime_certificates: path('', "The directory of other people's certificates"),
  smime_decrypt_command: string('', 'The shell command that decrypts S/MIME', { expandos: 'smime_decrypt_command' }),
  smime_decrypt_use_default_key: boolean(true, 'Decrypt with your default key rather than choosing one by address'),
  smime_default_key: string('', 'Your own S/MIME key', {
    names: {
      mutt: ['smime_default_key', 'smime_self_encrypt_as'],
      neomutt: ['smime_default_key', 'smime_self_encrypt_as'],
    },
  }),
  smime_encrypt_command: string('', 'The shell command that encrypts with S/MIME', {
    expandos: 'smime_decrypt_command',
  }),
  smime_encrypt_with: string('aes256', 'The cipher for S/MIME encryption', { defaults: { muttng: '' } }),
  smime_get_cert_command: string('', 'The shell command that takes the certificates out of a PKCS #7 structure', {
    expandos: 'smime_decrypt_command',
  }),
  smime_get_cert_email_command: string('', "The shell command that prints a certificate's addresses", {
    expandos: 'smime_decrypt_command',
  }),
  smime_get_signer_cert_command: string(
    '',
    "The shell command that takes the signer's certificate out of a signature",
    { expandos: 'smime_decrypt_command' },
  ),
  smime_import_cert_command: string('', 'The shell command that imports a certificate', {
    inert: 'Lurcher files certificates itself, as smime_keys would',
    expandos: 'smime_decrypt_command',
  }),
  smime_is_default: boolean(false, 'Prefer S/MIME to PGP when signing or encryption turns on by itself'),
  smime_keys: path('', 'The directory of your private S/MIME keys'),
  smime_pk7out_command: string('', 'The shell command that takes the PKCS #7 structure out of a signature', {
    expandos: 'smime_decrypt_command',
  }),
  smime_pkcs7_default_smime_type: string(
    'signed',
    'Whether an unlabelled PKCS #7 part is taken as signed or enveloped',
    notMuttng,
  ),
  smime_self_encrypt: boolean(true, 'Encrypt to your own S/MIME certificate as well', notMuttng),
  smime_sign_as: string('', 'The S/MIME key that you sign with, if it is not the default', notMuttng),
  smime_sign_command: string('', 'The shell command that makes a detached S/MIME signature', {
    expandos: 'smime_decrypt_command',
  }),
  smime_sign_digest_alg: string('sha256', 'The hash for S/MIME signatures', notMuttng),
  smime_sign_opaque_command: string('', 'The shell command that wraps a message in its S/MIME signature', {
    ...notNeomutt,
    expandos: 'smime_decrypt_command',
  }),
  smime_timeout: count(300, 'Seconds for which an S/MIME passphrase is remembered'),
  smime_verify_command: string('', 'The shell command that checks a detached S/MIME signature', {
    expandos: 'smime_decrypt_command',
  }),
  smime_verify_opaque_command: string('', 'The shell command that checks a message wrapped in its S/MIME signature', {
    expandos: 'smime_decrypt_command',
  }),
};
