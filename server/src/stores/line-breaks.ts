// Finds line breaks four bytes at a time.

const LF = 10;

/** After the XOR a line break is a zero byte, and the sum leaves only its top bit clear. */
function breaksIn(word: number): number {
  const flipped = word ^ 0x0a0a0a0a;
  return ~(((flipped & 0x7f7f7f7f) + 0x7f7f7f7f) | 0 | flipped) & 0x80808080;
}

/** Where the line that holds `from` ends, after its break or at `end`. */
export function afterLine(words: DataView, from: number, end: number): number {
  let at = from;
  for (; at + 4 <= end; at += 4) {
    const breaks = breaksIn(words.getInt32(at, true));
    if (breaks !== 0) return at + 4 - (Math.clz32(breaks & -breaks) >> 3);
  }
  while (at < end && words.getUint8(at++) !== LF);
  return at;
}

export function countLineBreaks(words: DataView, start: number, end: number): number {
  let count = 0;
  let at = start;
  for (; at + 16 <= end; at += 16) {
    const one = (breaksIn(words.getInt32(at, true)) >>> 7) + (breaksIn(words.getInt32(at + 4, true)) >>> 7);
    const other = (breaksIn(words.getInt32(at + 8, true)) >>> 7) + (breaksIn(words.getInt32(at + 12, true)) >>> 7);
    // Each byte holds a count, and the product has their sum in its top byte.
    count += Math.imul(one + other, 0x01010101) >>> 24;
  }
  for (; at < end; at++) if (words.getUint8(at) === LF) count++;
  return count;
}
