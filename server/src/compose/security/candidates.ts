// The keys that an address or a name may stand for. Nothing here asks the user.
import type { Backend, Call, Identity, Key, Validity } from '../../crypto/backend.ts';
import { parseAddresses } from '../../message/address.ts';
import type { Config } from '../../muttrc/config.ts';
import { compileRegex } from '../../pattern/regex.ts';

/** A key under one of its names. */
export interface Candidate {
  key: Key;
  identity: Identity;
}

export type Purpose = 'encrypt' | 'sign' | 'export' | 'list';

export const validityRank: Record<Validity, number> = { never: 0, unknown: 1, marginal: 2, full: 3, ultimate: 4 };

export const isStrong = ({ identity }: Candidate): boolean => validityRank[identity.validity] >= validityRank.full;

/** Why the key cannot serve, as in "the key …". */
export function unfitness({ key, identity }: Candidate, purpose: Purpose): string | undefined {
  if (purpose === 'export' || purpose === 'list') return undefined;
  if (key.state !== 'usable') return key.state === 'expired' ? 'has expired' : `is ${key.state}`;
  if (identity.isRevoked) return 'has revoked that name';
  return (purpose === 'sign' ? key.canSign : key.canEncrypt) ? undefined : `cannot ${purpose}`;
}

/** Each fit key once, the most valid first, and then the newest. */
export function fitOnes(candidates: Candidate[], purpose: Purpose): Candidate[] {
  const rank = ({ identity }: Candidate) => validityRank[identity.validity];
  const seen = new Set<string>();
  return candidates
    .filter((candidate) => !unfitness(candidate, purpose))
    .toSorted((a, b) => rank(b) - rank(a) || b.key.created - a.key.created)
    .filter(({ key }) => !seen.has(key.fingerprint) && seen.add(key.fingerprint));
}

const nameless: Identity = { text: '', address: undefined, validity: 'unknown' };

/** An address must match whole: `bob@example.org` never finds the key of `jimbob@example.org`. */
export async function candidatesFor(
  backend: Backend,
  name: string,
  call?: Call & { secret?: boolean },
): Promise<Candidate[]> {
  const address = /.@./.test(name) ? parseAddresses(name)[0]?.address.toLowerCase() : undefined;
  const keys = await backend.keys(name ? [address ?? name] : [], call);
  return keys
    .flatMap((key) => (key.identities.length > 0 ? key.identities : [nameless]).map((identity) => ({ key, identity })))
    .filter(({ identity }) => !address || identity.address === address);
}

/** What the `crypt-hook`s name for an address. */
export function hookedNames(config: Config, address: string): string[] {
  return config.hooks
    .filter(({ kind }) => kind === 'crypt-hook')
    .filter(({ match, negated }) => {
      const regex = compileRegex(match, { case: 'ignore' }).value;
      return regex && regex.test(address) !== negated;
    })
    .map(({ argument }) => argument);
}

/** A key that is named by its id needs nobody's word for whose it is. */
export function isNamedById(name: string, { fingerprint, aliases }: Key): boolean {
  const id = name.replace(/^0x|\s|!$/gi, '').toUpperCase();
  const isAlias = !name.includes('@') && aliases.some((alias) => alias.toUpperCase() === id);
  return isAlias || (id.length >= 8 && fingerprint.endsWith(id));
}

export interface Lookup {
  /** The address, or what a hook names in its place. */
  name: string;
  candidates: Candidate[];
  fit: Candidate[];
  /** The key to take without asking. */
  sure: Key | undefined;
}

export async function lookUp(backend: Backend, name: string, call?: Call): Promise<Lookup> {
  const candidates = await candidatesFor(backend, name, call);
  const fit = fitOnes(candidates, 'encrypt');
  const trusted = fit.filter((candidate) => isStrong(candidate) || isNamedById(name, candidate.key));
  return { name, candidates, fit, sure: trusted.length === 1 ? trusted[0]?.key : undefined };
}

/** The lookups that stand for a recipient: one for each hook, or else that of the address. */
export function lookUpAll(backend: Backend, config: Config, address: string, call?: Call): Promise<Lookup[]> {
  const hooked = hookedNames(config, address);
  return Promise.all((hooked.length > 0 ? hooked : [address]).map((name) => lookUp(backend, name, call)));
}

/** The key that opportunistic encryption takes. */
export function opportuneKey({ sure, fit: [best] }: Lookup, config: Config): Key | undefined {
  if (sure || !best || best.identity.validity === 'never') return sure;
  return isStrong(best) || !config.get('crypt_opportunistic_encrypt_strong_keys') ? best.key : undefined;
}

/** Why a lookup gave no key to take without asking. */
export function whyUnsure({ name, candidates: [first], fit }: Lookup, noun: string): string {
  if (!first) return `there is no ${noun} for ${name}`;
  if (fit.length === 0) return `the ${noun} for ${name} ${unfitness(first, 'encrypt')}`;
  if (fit.some(isStrong)) return `more than one ${noun} fits ${name}`;
  return `the ${noun} for ${name} is not known to be theirs`;
}

export const keyNouns = { pgp: 'PGP key', smime: 'S/MIME certificate' } as const;
