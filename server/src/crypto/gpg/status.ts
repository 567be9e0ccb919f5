// GnuPG's status lines (its doc/DETAILS), which are the only thing that a verdict rests on.
import type { Signature } from '../backend.ts';

export interface StatusLine {
  keyword: string;
  words: string[];
}

export function parseStatus(text: string): StatusLine[] {
  return text.split(/\r?\n/).flatMap((line) => {
    const [mark, keyword, ...words] = line.split(' ');
    return mark === '[GNUPG:]' && keyword ? [{ keyword, words }] : [];
  });
}

export const linesOf = (status: StatusLine[], keyword: string): string[][] =>
  status.filter((line) => line.keyword === keyword).map(({ words }) => words);

export const has = (status: StatusLine[], keyword: string): boolean => status.some((line) => line.keyword === keyword);

/** The numbers of libgpg-error. */
export const codes = {
  notFound: [9, 17],
  badPassphrase: [11, 87, 177],
  cancelled: [99, 198],
};

export function failedWith(status: StatusLine[], wanted: number[]): boolean {
  const failures = [...linesOf(status, 'ERROR'), ...linesOf(status, 'FAILURE')];
  return failures.some(([, code = '']) => wanted.includes(Number.parseInt(code, 10) & 0xffff));
}

/** gpg gives seconds, or the form 20200131T120000. */
export function secondsOf(text = ''): number | undefined {
  const iso = text.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)$/, '$1-$2-$3T$4:$5:$6Z');
  return (iso === text ? Number(text) : Date.parse(iso) / 1000) || undefined;
}

const verdicts = new Map<string, Signature['status']>([
  ['GOODSIG', 'good'],
  ['BADSIG', 'bad'],
  ['EXPSIG', 'expired-signature'],
  ['EXPKEYSIG', 'expired-key'],
  ['REVKEYSIG', 'revoked-key'],
  ['ERRSIG', 'error'],
]);

const reasons: Record<string, string> = {
  4: 'gpg does not support its algorithm',
  5: 'gpg rejects its hash algorithm',
  43: 'gpg rejects its key as too weak',
  125: 'its key is not meant for signing',
};

/** A signature, with the fingerprint of the primary key that gpg checked it against. */
export type Checked = Omit<Signature, 'key'> & { fingerprint?: string | undefined };

export function signaturesIn(status: StatusLine[]): Checked[] {
  const found: Checked[] = [];
  for (const { keyword, words } of status) {
    const verdict = verdicts.get(keyword);
    const [keyId = ''] = words;
    const last = found.at(-1);
    if (verdict === 'error') {
      const code = Number(words[5]) & 0xffff;
      const created = secondsOf(words[4]);
      const reason = reasons[code] ?? `gpg gave error ${code}`;
      found.push(code === 9 ? { status: 'unknown-key', keyId, created } : { status: 'error', keyId, created, reason });
    } else if (verdict) found.push({ status: verdict, keyId, created: undefined });
    else if (keyword === 'VALIDSIG' && last) {
      last.created = secondsOf(words[2]);
      last.fingerprint = words[9] ?? words[0];
    }
  }
  return found.map((each) =>
    each.status === 'good' && !each.fingerprint ? { ...each, status: 'error', reason: 'gpg did not confirm it' } : each,
  );
}

/** The text came from inside the encryption, and its integrity was checked, whatever gpg.conf tolerates. */
export function isSoundlyDecrypted(status: StatusLine[]): boolean {
  const order = status.map(({ keyword }) => keyword).filter((word) => /^(?:\w+_DECRYPTION|PLAINTEXT)$/.test(word));
  const isProtected = linesOf(status, 'DECRYPTION_INFO').every(([mdc, , aead = '0']) => mdc !== '0' || aead !== '0');
  return (
    /^(?:BEGIN_DECRYPTION )+PLAINTEXT(?: END_DECRYPTION)+$/.test(order.join(' ')) &&
    isProtected &&
    has(status, 'DECRYPTION_OKAY') &&
    has(status, 'GOODMDC') &&
    !['DECRYPTION_FAILED', 'BADMDC', 'ERRMDC'].some((keyword) => has(status, keyword))
  );
}
