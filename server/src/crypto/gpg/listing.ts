// Reads what gpg and gpgsm print about keys with `--with-colons`.
import { addressIn, type Identity, type Key, type Validity } from '../backend.ts';
import { secondsOf } from './status.ts';

const validities: Record<string, Validity> = { n: 'never', m: 'marginal', f: 'full', u: 'ultimate' };
const states: Record<string, Key['state']> = { e: 'expired', r: 'revoked', d: 'disabled', i: 'disabled' };
const algorithms: Record<string, string> = {
  1: 'RSA',
  2: 'RSA',
  3: 'RSA',
  16: 'ElG',
  17: 'DSA',
  18: 'ECDH',
  19: 'ECDSA',
  22: 'EdDSA',
};

function identityOf([, validity = '', , , , , , , , escaped = '']: string[]): Identity {
  const text = escaped.replaceAll(/\\x([0-7][\da-f])/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return {
    text,
    address: addressIn(text),
    validity: validities[validity] ?? 'unknown',
    ...(validity === 'r' && { isRevoked: true }),
  };
}

function keyOf(records: string[][]): Key {
  const ofType = (...types: string[]) => records.filter(([type = '']) => types.includes(type));
  const parts = ofType('pub', 'sec', 'sub', 'ssb', 'crt', 'crs');
  const [, validity = '', bits, algorithm = '', , created, expires, , , , , overall = ''] = parts[0] ?? [];
  const [fingerprint = '', ...subkeys] = ofType('fpr').map((fields) => fields[9] ?? '');
  const state = states[validity] ?? (overall.includes('D') ? 'disabled' : 'usable');
  // Capitals say what the whole key can do today. An unusable key has none, and shows what it was made for.
  const uses = state === 'usable' ? overall : parts.map((fields) => fields[11]?.toUpperCase()).join('');
  return {
    fingerprint,
    aliases: [...parts.map((fields) => fields[4] ?? ''), ...subkeys],
    identities: ofType('uid').map(identityOf),
    algorithm: algorithms[algorithm] ?? algorithm,
    bits: Number(bits),
    created: secondsOf(created) ?? 0,
    expires: secondsOf(expires),
    state,
    canEncrypt: uses.includes('E'),
    canSign: uses.includes('S'),
    // The field holds `+`, the serial number of a card, or `#` for a secret that is kept elsewhere.
    hasSecret: parts.some(({ 0: type, 14: token }) => (token ? token !== '#' : type === 'sec' || type === 'crs')),
  };
}

export function parseListing(text: string): Key[] {
  const groups: string[][][] = [];
  for (const line of text.split(/\r?\n/)) {
    if (/^(?:pub|sec|crt|crs):/.test(line)) groups.push([]);
    groups.at(-1)?.push(line.split(':'));
  }
  return [...new Map(groups.map(keyOf).map((key) => [key.fingerprint, key])).values()];
}
