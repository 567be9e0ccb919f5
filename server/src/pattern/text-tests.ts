// A pattern's regex or string as a test of text.
import type { Regex } from './regex.ts';
import { oneOfWords } from './required-words.ts';

export type Wanted =
  { kind: 'regex'; regex: Regex } | { kind: 'string' | 'group'; text: string } | { kind: 'range' | 'date' };

/** Like a regex, a string ignores case unless it has a capital letter. */
export function lineTest(wanted: Wanted | undefined): (line: string) => boolean {
  if (wanted?.kind === 'regex') return (line) => wanted.regex.test(line);
  const text = wanted?.kind === 'string' ? wanted.text : '';
  return text === text.toLowerCase() ? (line) => line.toLowerCase().includes(text) : (line) => line.includes(text);
}

/** A quick test of a whole text, which fails only if none of its lines can match. */
export function mayMatchTest(wanted: Wanted | undefined): (text: string) => boolean {
  if (wanted?.kind === 'string') return lineTest(wanted);
  const words = wanted?.kind === 'regex' ? oneOfWords(wanted.regex.source) : undefined;
  if (!words) return () => true;
  const any = new RegExp(words.join('|'), 'iu');
  return (text) => any.test(text);
}
