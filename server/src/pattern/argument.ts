import type { Range } from '../text/problem.ts';
import { parseDateRange } from './dates.ts';
import { parseMessageRange, parseRange } from './range.ts';
import { compileRegex } from './regex.ts';
import { type Argument, PatternFault } from './syntax.ts';
import { placeIn, type Word } from './word.ts';

const rangeOf = ({ start, end }: Range): Range => ({ start, end });

export function regexArgument(word: Word): Argument {
  const { value: regex, problems } = compileRegex(word.text, { multiline: true });
  if (regex) return { kind: 'regex', regex, ...rangeOf(word) };
  const [problem] = problems;
  const { start, end } = problem ? placeIn(word, problem) : word;
  throw new PatternFault('bad-regex', problem?.message ?? 'this is not a regular expression', start, end);
}

export function rangeArgument(word: Word, allowShortcuts: boolean): Argument {
  const range = parseRange(word.text) ?? (allowShortcuts ? parseMessageRange(word.text) : undefined);
  if (range) return { kind: 'range', ...range, ...rangeOf(word) };
  const message = `"${word.text}" is not a range; write one such as 5, 5-9, 5-, <9 or >5`;
  throw new PatternFault('bad-pattern', message, word.start, word.end);
}

/** Without `now`, the bounds follow the clock. */
export function dateArgument(word: Word, now?: number): Argument {
  const clock = () => now ?? Math.floor(Date.now() / 1000);
  try {
    let asOf = clock();
    let interval = parseDateRange(word.text, asOf);
    const bounds = () => {
      if (asOf !== clock()) {
        asOf = clock();
        interval = parseDateRange(word.text, asOf);
      }
      return interval;
    };
    return { kind: 'date', bounds, ...rangeOf(word) };
  } catch (fault) {
    if (fault instanceof PatternFault) Object.assign(fault.problem, placeIn(word, fault.problem));
    throw fault;
  }
}
