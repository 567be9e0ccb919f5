// The expandos of $pgp_entry_format. A key is listed as a whole, so those of the primary key give the same.
import { type Candidate, validityRank } from '../../compose/security/candidates.ts';
import { schemeNames } from '../../compose/security/wishes.ts';
import type { Key, Scheme } from '../../crypto/backend.ts';
import type { Expando, Expandos } from '../../format/render.ts';
import { formatDate } from '../../format/strftime.ts';
import type { Config } from '../../muttrc/config.ts';
import { printable } from '../../text/printable.ts';

export interface KeyLine extends Candidate {
  config: Config;
  scheme: Scheme;
  number: number;
}

type Field = Expando<KeyLine>;

const stateFlags = { usable: ' ', expired: 'X', revoked: 'R', disabled: 'd' };
const validityMarks = { unknown: '?', never: '-', marginal: ' ', full: '+', ultimate: '+' };

export const keyId = ({ fingerprint }: Key, config: Config): string =>
  fingerprint.slice(config.get('pgp_long_ids') ? -16 : -8);

const flagOf = ({ key, identity }: Candidate) => (identity.isRevoked ? 'R' : stateFlags[key.state]);
const date: Field = { value: ({ key }, format) => formatDate(format, key.created), style: 'date' };

const ofKey: Expandos<KeyLine> = {
  a: { value: ({ key }) => printable(key.algorithm) },
  c: { value: ({ key }) => `${key.canEncrypt ? 'e' : '-'}${key.canSign ? 's' : '-'}` },
  f: { value: flagOf, isSet: (line) => flagOf(line) !== ' ', style: 'flags' },
  i: { value: ({ key }) => key.fingerprint },
  k: { value: ({ key, config }) => keyId(key, config), style: 'key' },
  l: { value: ({ key }) => key.bits },
};

export const keyExpandos: Expandos<KeyLine> = {
  ...ofKey,
  ...Object.fromEntries(Object.entries(ofKey).map(([letter, field]) => [letter.toUpperCase(), field])),
  n: { value: (line) => line.number, style: 'number' },
  p: { value: ({ scheme }) => schemeNames[scheme] },
  t: {
    value: ({ identity }) => validityMarks[identity.validity],
    isSet: ({ identity }) => identity.validity !== 'unknown',
    style: 'flags',
  },
  u: { value: ({ identity }) => printable(identity.text), style: 'author' },
  '[': date,
  '(': date,
};

type Order = (a: Candidate, b: Candidate) => number;

const byName: Order = (a, b) => a.identity.text.toLowerCase().localeCompare(b.identity.text.toLowerCase());
const byId: Order = (a, b) => a.key.fingerprint.slice(-16).localeCompare(b.key.fingerprint.slice(-16));
const orders: Record<string, Order> = {
  address: byName,
  date: (a, b) => a.key.created - b.key.created,
  keyid: byId,
  trust: (a, b) =>
    Number(flagOf(a) !== ' ') - Number(flagOf(b) !== ' ') ||
    validityRank[b.identity.validity] - validityRank[a.identity.validity] ||
    b.key.bits - a.key.bits ||
    b.key.created - a.key.created,
};

/** The rows of the key list, by $pgp_sort_keys and $pgp_show_unusable. */
export function listed(candidates: Candidate[], config: Config): Candidate[] {
  const setting = config.get('pgp_sort_keys');
  const order = orders[setting.replace('reverse-', '')] ?? byName;
  const sorted = candidates
    .filter((candidate) => config.get('pgp_show_unusable') || flagOf(candidate) === ' ')
    .toSorted((a, b) => order(a, b) || byName(a, b) || byId(a, b));
  return setting.startsWith('reverse-') ? sorted.toReversed() : sorted;
}
