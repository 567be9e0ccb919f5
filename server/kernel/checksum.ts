// The hashes of `src/system/checksum.ts`.

function mixLow(state: u32, word: u32): u32 {
  const product = (state ^ word) * 0x9e3779b1;
  return product ^ (product >>> 15);
}

function mixHigh(state: u32, word: u32): u32 {
  const product = (state ^ word) * 0x85ebca6b;
  return product ^ (product >>> 13);
}

function joined(low: u32, high: u32): i64 {
  return max((i64(mixHigh(high, low) >>> 11) << 32) | i64(low), 1);
}

export function checksum(start: i32, end: i32, seed: i64): i64 {
  let low = mixLow(u32(seed), end - start);
  let high = mixHigh(u32(seed / 0x100000000), ~(end - start));
  let at = start;
  for (; at + 8 <= end; at += 8) {
    low = mixLow(low, load<u32>(at));
    high = mixHigh(high, load<u32>(at + 4));
  }
  for (; at < end; at++) {
    low = mixLow(low, load<u8>(at));
    high = mixHigh(high, low);
  }
  return joined(low, high);
}

/** Of these bytes in Latin-1. */
export function hashText(start: i32, end: i32): i64 {
  let low: u32 = end - start;
  let high = ~low;
  for (let at = start; at < end; at++) {
    low = mixLow(low, load<u8>(at));
    high = mixHigh(high, load<u8>(at));
  }
  return joined(low, high);
}
