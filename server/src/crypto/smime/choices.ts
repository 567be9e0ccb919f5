// The algorithms that the settings choose, by openssl's names.
import type { Config } from '../../muttrc/config.ts';
import { UserError } from '../../system/user-error.ts';

export function cipherOf(config: Config): string {
  const cipher = config.get('smime_encrypt_with').toLowerCase() || 'aes256';
  if (/^(?:aes(?:128|192|256)|des3)$/.test(cipher)) return cipher;
  throw new UserError(`Cannot encrypt with ${cipher}: $smime_encrypt_with takes aes128, aes192, aes256 or des3.`);
}

export function digestOf(config: Config): string {
  const digest = config.get('smime_sign_digest_alg').toLowerCase() || 'sha256';
  if (/^sha(?:1|224|256|384|512)$/.test(digest)) return digest;
  throw new UserError(
    `Cannot sign with ${digest}: $smime_sign_digest_alg takes sha1, sha224, sha256, sha384 or sha512.`,
  );
}

/** RFC 8551, 3.5.3.2. */
export const micalgOf = (digest: string): string => digest.replace('sha', 'sha-');
