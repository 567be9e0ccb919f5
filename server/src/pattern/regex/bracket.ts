// Bracket expressions (POSIX.1-2017 section 9.3.5), in which a backslash is an ordinary character.
import { type CharacterSet, type ClassName, characterAt, characterClasses, RegexMistake } from './syntax.ts';

const CASE_GAP = 32;
const isSmallLetter = (code: number) => code >= 97 && code <= 122;

function isClassName(name: string): name is ClassName {
  return Object.hasOwn(characterClasses, name);
}

/** One character, `[:class:]`, `[.c.]` or `[=c=]`. */
function readMember(source: string, start: number): { member: number | ClassName; end: number } {
  const mark = source[start] === '[' ? source[start + 1] : undefined;
  if (mark !== ':' && mark !== '.' && mark !== '=') {
    return { member: source.codePointAt(start) ?? 0, end: start + characterAt(source, start).length };
  }
  const close = source.indexOf(`${mark}]`, start + 2);
  if (close < 0) throw new RegexMistake(start, source.length, `[${mark} has no closing ${mark}]`);
  const name = source.slice(start + 2, close);
  const end = close + 2;
  if (mark === ':') {
    if (isClassName(name)) return { member: name, end };
    const known = Object.keys(characterClasses).join(', ');
    throw new RegexMistake(start, end, `[:${name}:] is not a character class; use one of ${known}`);
  }
  if (!name || name !== characterAt(name, 0)) {
    throw new RegexMistake(start, end, `[${mark}${name}${mark}] must hold exactly one character`);
  }
  return { member: name.codePointAt(0) ?? 0, end };
}

export function readBracket(source: string, open: number): { set: CharacterSet; end: number } {
  const set: CharacterSet = { type: 'set', negated: source[open + 1] === '^', ranges: [], classes: [] };
  const first = open + (set.negated ? 2 : 1);
  const startsRange = (index: number) => source[index] === '-' && (source[index + 1] ?? ']') !== ']';
  let index = first;
  while (source[index] !== ']' || index === first) {
    if (index >= source.length) {
      throw new RegexMistake(open, source.length, '[ has no closing ]; write \\[ for the character itself');
    }
    const low = readMember(source, index);
    const high = startsRange(low.end) ? readMember(source, low.end + 1) : low;
    if (high === low && typeof low.member === 'string') set.classes.push(low.member);
    else if (typeof low.member === 'string' || typeof high.member === 'string' || startsRange(high.end)) {
      throw new RegexMistake(index, high.end, 'a range needs one character at each end; put a plain - last');
    } else if (
      low.member > high.member &&
      isSmallLetter(low.member) &&
      !isSmallLetter(high.member) &&
      low.member - CASE_GAP <= high.member
    ) {
      // The C library compares capitals when it ignores case, so mutt takes a range such as a-\.
      set.ranges.push([low.member - CASE_GAP, high.member]);
    } else if (low.member > high.member) {
      throw new RegexMistake(index, high.end, `the range ${source.slice(index, high.end)} runs backwards`);
    } else set.ranges.push([low.member, high.member]);
    index = high.end;
  }
  return { set, end: index + 1 };
}
