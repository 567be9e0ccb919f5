import type { Range } from '../text/problem.ts';
import { PatternFault } from './syntax.ts';

/** A modifier's argument, less its quotes and one level of backslashes. */
export interface Word extends Range {
  text: string;
  /** Where each character of `text` was written. */
  places: Range[];
}

const controls: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f', e: '\x1b' };

function readEscape(rest: string): { character: string; length: number } {
  const octal = /^[0-7]{3}/.exec(rest);
  if (octal) return { character: String.fromCharCode(Number.parseInt(octal[0], 8)), length: 4 };
  if (/^c./i.test(rest)) return { character: String.fromCharCode(rest.charCodeAt(1) & 0x1f), length: 3 };
  return { character: controls[rest.charAt(0)] ?? rest.charAt(0), length: 2 };
}

/** Reads up to the first unquoted match of `stop`. As in mutt, a quote that is left open runs to `limit`. */
export function readWord(source: string, start: number, limit: number, stop: RegExp): Word {
  const word: Word = { text: '', places: [], start, end: start };
  let quote = '';
  const take = (character: string, length: number) => {
    word.text += character;
    word.places.push({ start: word.end, end: word.end + length });
    word.end += length;
  };
  while (word.end < limit) {
    const character = source.charAt(word.end);
    if (!quote && stop.test(character)) break;
    if (quote ? character === quote : character === '"' || character === "'") {
      quote = quote ? '' : character;
      word.end++;
    } else if (character === '\\' && quote !== "'") {
      const rest = source.slice(word.end + 1, Math.min(limit, word.end + 4));
      if (!rest) throw new PatternFault('bad-pattern', 'this backslash escapes nothing; remove it', word.end, limit);
      const escaped = readEscape(rest);
      take(escaped.character, escaped.length);
    } else take(character, 1);
  }
  return word;
}

/** Where a part of the word's text was written; the whole word if the part lies outside it. */
export function placeIn(word: Word, part: Range): Range {
  const first = word.places[part.start];
  const last = word.places[Math.min(Math.max(part.end, part.start + 1), word.places.length) - 1];
  return first && last ? { start: first.start, end: last.end } : { start: word.start, end: word.end };
}
