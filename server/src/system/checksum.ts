// 53-bit hashes that tell things apart and notice damage. They are quick, and not cryptographic.
// Recovery files hold `checksum`, so its results must stay as they are.
import { wordsOf } from './words.ts';

function mixLow(state: number, word: number): number {
  const product = Math.imul(state ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function mixHigh(state: number, word: number): number {
  const product = Math.imul(state ^ word, 0x85ebca6b);
  return product ^ (product >>> 13);
}

/** Never 0, which callers use for "none". */
const joined = (low: number, high: number): number => (mixHigh(high, low) >>> 11) * 2 ** 32 + (low >>> 0) || 1;

/** To cover several pieces, pass each one's checksum as the `seed` of the next. */
export const checksum = (bytes: Uint8Array, seed = 0): number => checksumWithin(wordsOf(bytes), 0, bytes.length, seed);

export function checksumWithin(words: DataView, start: number, end: number, seed: number): number {
  const length = end - start;
  let low = mixLow(seed | 0, length);
  let high = mixHigh((seed / 2 ** 32) | 0, ~length);
  let at = start;
  for (; at + 8 <= end; at += 8) {
    low = mixLow(low, words.getInt32(at, true));
    high = mixHigh(high, words.getInt32(at + 4, true));
  }
  for (; at < end; at++) {
    low = mixLow(low, words.getUint8(at));
    high = mixHigh(high, low);
  }
  return joined(low, high);
}

export function hashText(text: string): number {
  let low = text.length;
  let high = ~text.length;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    low = mixLow(low, unit);
    high = mixHigh(high, unit);
  }
  return joined(low, high);
}

/** The same as `hashText` of these bytes in Latin-1. */
export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let low = end - start;
  let high = ~low;
  for (let at = start; at < end; at++) {
    const byte = bytes[at] ?? 0;
    low = mixLow(low, byte);
    high = mixHigh(high, byte);
  }
  return joined(low, high);
}
