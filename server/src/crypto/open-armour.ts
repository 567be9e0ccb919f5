// Inline PGP: a text, cut into its armoured blocks (RFC 9580, 6.2 and 7) and what lies between them.

export interface Stretch {
  kind: 'text' | 'message' | 'signed' | 'keys';
  bytes: Buffer;
}

const BLOCKS = new Map<string, { kind: Stretch['kind']; end: string }>([
  ['-----BEGIN PGP MESSAGE-----', { kind: 'message', end: '-----END PGP MESSAGE-----' }],
  ['-----BEGIN PGP SIGNED MESSAGE-----', { kind: 'signed', end: '-----END PGP SIGNATURE-----' }],
  ['-----BEGIN PGP PUBLIC KEY BLOCK-----', { kind: 'keys', end: '-----END PGP PUBLIC KEY BLOCK-----' }],
]);

/** Blank stretches are left out, and a block that never ends is text. */
export function stretchesOf(bytes: Buffer): Stretch[] {
  const text = bytes.toString('latin1');
  const stretches: Stretch[] = [];
  let taken = 0;
  const take = (kind: Stretch['kind'], end: number) => {
    if (/\S/.test(text.slice(taken, end))) stretches.push({ kind, bytes: bytes.subarray(taken, end) });
    taken = end;
  };
  let open: { kind: Stretch['kind']; end: string; start: number } | undefined;
  for (const { 0: line, index } of text.matchAll(/(?<=^|\n)-----(?:BEGIN|END) PGP [^\n]*\n?/g)) {
    const block = BLOCKS.get(line.trimEnd());
    if (block) open = { ...block, start: index };
    else if (line.trimEnd() === open?.end) {
      take('text', open.start);
      take(open.kind, index + line.length);
      open = undefined;
    }
  }
  take('text', bytes.length);
  return stretches;
}
