// Whether a draft is to be signed or encrypted: its `Pgp:` or `Smime:` header, or else the `$crypt_auto*` settings.
import type { Scheme } from '../../crypto/backend.ts';
import type { Config } from '../../muttrc/config.ts';
import { printable } from '../../text/printable.ts';
import { type DraftHeader, type ParsedDraft, parseDraft, withHeader } from '../draft-text.ts';

export interface Wishes {
  scheme: Scheme;
  encrypt: boolean;
  sign: boolean;
  /** Encrypt if every recipient has a key. */
  opportunistic: boolean;
  inline: boolean;
  signAs?: string | undefined;
  /** S/MIME only. */
  cipher?: string | undefined;
  /** Why the headers cannot be followed. Such a draft is never sent. */
  fault?: string;
}

export const schemeNames: Record<Scheme, string> = { pgp: 'PGP', smime: 'S/MIME' };
const headerNames: Record<Scheme, string> = { pgp: 'Pgp', smime: 'Smime' };

export const noSecurity = (scheme: Scheme): Wishes => ({
  scheme,
  encrypt: false,
  sign: false,
  opportunistic: false,
  inline: false,
});

export const isSecured = ({ encrypt, sign, opportunistic }: Wishes): boolean => encrypt || sign || opportunistic;

/** Whether the text is to be treated as a secret. A header that cannot be read may have meant that. */
export const mayEncrypt = ({ encrypt, opportunistic, fault }: Wishes): boolean =>
  encrypt || opportunistic || fault !== undefined;

export const securityHeaders = ({ headers }: ParsedDraft): DraftHeader[] =>
  headers.filter(({ name }) => /^(?:pgp|smime)$/i.test(name));

function readLetters(scheme: Scheme, value: string): Wishes {
  const wishes = noSecurity(scheme);
  for (const [written, letter = '', argument] of value.matchAll(/([^\s,])(?:<([^<>]*)>)?/g)) {
    const name = letter.toUpperCase();
    if (name === 'E' || name === 'B') wishes.encrypt = true;
    if (name === 'S' || name === 'B') wishes.sign = true;
    if (name === 'O') wishes.opportunistic = true;
    if (name === 'I') wishes.inline = scheme === 'pgp';
    if (name === 'S' && argument) wishes.signAs = argument;
    if (name === 'C' && argument) wishes.cipher = argument;
    // mutt notes with Z that Autocrypt was turned off by hand.
    if (!(argument === undefined ? 'EBSOICFZ' : 'SC').includes(name)) {
      wishes.fault ??= `the ${headerNames[scheme]} header has "${printable(written)}"; its letters are E, S, S<key>, O, I and C`;
    }
  }
  return wishes;
}

/** The scheme that is used when security turns on by itself; none if the settings allow neither. */
export function automaticScheme(config: Config, answered?: Scheme): Scheme | undefined {
  const allowed = { pgp: config.get('crypt_autopgp'), smime: config.get('crypt_autosmime') };
  const order: (Scheme | undefined)[] = [answered, config.get('smime_is_default') ? 'smime' : 'pgp', 'pgp', 'smime'];
  return order.find((scheme) => scheme && allowed[scheme]);
}

/** What the settings ask of a draft with no header of its own. */
export function automaticWishes(config: Config, answered?: Scheme): Wishes {
  const allowed = automaticScheme(config, answered);
  const scheme = allowed ?? answered ?? 'pgp';
  const encrypt = config.get('crypt_autoencrypt');
  return {
    scheme,
    encrypt,
    sign: config.get('crypt_autosign'),
    opportunistic: !encrypt && allowed !== undefined && config.get('crypt_opportunistic_encrypt'),
    inline: scheme === 'pgp' && config.get('pgp_autoinline'),
  };
}

export function securityOfDraft(text: string | ParsedDraft, config: Config): Wishes {
  const headers = securityHeaders(typeof text === 'string' ? parseDraft(text) : text);
  if (headers.length === 0) return automaticWishes(config);
  const written = (scheme: Scheme) => {
    const values = headers.filter(({ name }) => name.toLowerCase() === scheme).map(({ value }) => value);
    return readLetters(scheme, values.join(' '));
  };
  const [pgp, smime] = [written('pgp'), written('smime')];
  if (!isSecured(smime) && !smime.fault) return pgp;
  if (!isSecured(pgp) && !pgp.fault) return smime;
  const fault = 'the draft has both a Pgp and an Smime header; remove one';
  return { ...pgp, encrypt: pgp.encrypt || smime.encrypt, fault };
}

/** As mutt writes them in a postponed message. */
export function lettersOf({ encrypt, sign, opportunistic, inline, signAs, cipher }: Wishes): string {
  const letters = [
    encrypt && 'E',
    opportunistic && 'O',
    sign && (signAs ? `S<${signAs}>` : 'S'),
    cipher && (encrypt || opportunistic) && `C<${cipher}>`,
    inline && 'I',
  ];
  return letters.filter(Boolean).join('');
}

/** The text with one header that says `wishes`. Clear text needs a header only where the settings ask for more. */
export function withWishes(text: string, wishes: Wishes, config: Config): string {
  const clear = isSecured(automaticWishes(config)) ? 'C' : undefined;
  const other = headerNames[wishes.scheme === 'pgp' ? 'smime' : 'pgp'];
  const letters = isSecured(wishes) ? lettersOf(wishes) : clear;
  return withHeader(withHeader(text, other, undefined), headerNames[wishes.scheme], letters);
}

export function describeWishes(wishes: Wishes): string {
  if (!isSecured(wishes)) return 'None';
  const encryption = wishes.encrypt ? 'Encrypt' : wishes.opportunistic && 'Encrypt if all have keys';
  const signing = wishes.sign && (wishes.signAs ? `Sign as ${wishes.signAs}` : 'Sign');
  const form = wishes.scheme === 'smime' ? 'S/MIME' : wishes.inline ? 'inline PGP' : 'PGP/MIME';
  return `${[signing, encryption].filter(Boolean).join(', ')} (${form})`;
}
