import { notMuttng, notNeomutt } from '../spellings.ts';
import { boolean, count, path, string } from '../variable-spec.ts';

export const smimeVariables = {
  smime_ask_cert_label: boolean(true, 'Smime ask cert label'),
  smime_ca_location: path('', 'Smime ca location'),
  smime_certificates: path('', 'Smime certificates'),
  smime_decrypt_command: string('', 'Smime decrypt command', { expandos: 'smime_decrypt_command' }),
  smime_decrypt_use_default_key: boolean(true, 'Smime decrypt use default key'),
  smime_default_key: string('', 'Smime default key', {
    names: {
      mutt: ['smime_default_key', 'smime_self_encrypt_as'],
      neomutt: ['smime_default_key', 'smime_self_encrypt_as'],
    },
  }),
  smime_encrypt_command: string('', 'Smime encrypt command', { expandos: 'smime_decrypt_command' }),
  smime_encrypt_with: string('aes256', 'Smime encrypt with', { defaults: { muttng: '' } }),
  smime_get_cert_command: string('', 'Smime get cert command', { expandos: 'smime_decrypt_command' }),
  smime_get_cert_email_command: string('', 'Smime get cert email command', { expandos: 'smime_decrypt_command' }),
  smime_get_signer_cert_command: string('', 'Smime get signer cert command', { expandos: 'smime_decrypt_command' }),
  smime_import_cert_command: string('', 'Smime import cert command', { expandos: 'smime_decrypt_command' }),
  smime_is_default: boolean(false, 'Smime is default'),
  smime_keys: path('', 'Smime keys'),
  smime_pk7out_command: string('', 'Smime pk7out command', { expandos: 'smime_decrypt_command' }),
  smime_pkcs7_default_smime_type: string('signed', 'Smime pkcs7 default smime type', notMuttng),
  smime_self_encrypt: boolean(true, 'Smime self encrypt', notMuttng),
  smime_sign_as: string('', 'Smime sign as', notMuttng),
  smime_sign_command: string('', 'Smime sign command', { expandos: 'smime_decrypt_command' }),
  smime_sign_digest_alg: string('sha256', 'Smime sign digest alg', notMuttng),
  smime_sign_opaque_command: string('', 'Smime sign opaque command', {
    ...notNeomutt,
    expandos: 'smime_decrypt_command',
  }),
  smime_timeout: count(300, 'Smime timeout'),
  smime_verify_command: string('', 'Smime verify command', { expandos: 'smime_decrypt_command' }),
  smime_verify_opaque_command: string('', 'Smime verify opaque command', { expandos: 'smime_decrypt_command' }),
};
