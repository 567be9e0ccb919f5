// Whether a character is in a set. RegExp decides, so every matcher agrees on classes and on case.
import type { CharacterSet, MatchRules } from './syntax.ts';
import { asciiCharacters, nativeFlags, translateSet } from './translate.ts';

const maxKnownTests = 5000;

export interface CharacterTest {
  /** One bit for each ASCII member. */
  asciiMask: bigint;
  has(code: number): boolean;
}

const knownTests = new Map<string, CharacterTest>();

function newTest(set: CharacterSet, rules: MatchRules, unicodeSource: string): CharacterTest {
  const flags = nativeFlags(rules);
  const ascii = new Uint8Array(128);
  let asciiMask = 0n;
  for (const { index } of asciiCharacters.matchAll(new RegExp(translateSet(set, 'native', rules), `g${flags}`))) {
    ascii[index] = 1;
    asciiMask |= 1n << BigInt(index);
  }
  let unicode: RegExp | undefined;
  return {
    asciiMask,
    has(code) {
      if (code < 128) return ascii[code] === 1;
      unicode ??= new RegExp(unicodeSource, flags);
      return unicode.test(String.fromCodePoint(code));
    },
  };
}

export function characterTest(set: CharacterSet, rules: MatchRules): CharacterTest {
  const source = translateSet(set, 'unicode', rules);
  const key = `${nativeFlags(rules)} ${source}`;
  let test = knownTests.get(key);
  if (!test) {
    if (knownTests.size >= maxKnownTests) knownTests.clear();
    test = newTest(set, rules, source);
    knownTests.set(key, test);
  }
  return test;
}
