// Each level of quoting takes one backslash, so `"\."` reaches the regex as a bare dot.
import type { Argument } from '../../muttrc/command.ts';
import type { Excerpt } from '../../muttrc/syntax/excerpt.ts';
import { gap } from '../../muttrc/syntax/tokenizer.ts';
import { parsePattern, termsOf } from '../../pattern/parse.ts';
import { isSimple } from '../../pattern/simple.ts';
import { readWord } from '../../pattern/word.ts';
import type { Range } from '../../text/problem.ts';
import type { Located } from '../analysis.ts';
import type { Subject } from './subject.ts';
import { type Warning, warning } from './warning.ts';

/** What each character means without its backslash. `\$` is absent, since it also keeps a variable from expanding. */
const bareMeanings = new Map([
  ['.', 'matches any character'],
  ['[', 'opens a set of characters'],
  ['(', 'opens a group'],
  [')', 'closes a group'],
  ['{', 'opens a count'],
  ['|', 'separates alternatives'],
  ['^', 'matches the start of a line'],
  ['*', 'repeats what comes before it'],
  ['+', 'repeats what comes before it'],
  ['?', 'makes what comes before it optional'],
  ...[...'<>bBwWsS'].map((character) => [character, 'matches only itself'] as const),
]);

/** A regex as it is compiled, and where in the file each of its characters was written. */
interface WrittenRegex {
  text: string;
  locate(index: number): Range;
  /** A pattern, or a macro that types one, is a further level of quoting. */
  inPattern: boolean;
}

const whole = (value: Excerpt): WrittenRegex => ({
  text: value.text,
  locate: (index) => value.locate(index, index + 1),
  inPattern: false,
});

function regexesInPattern(value: Excerpt, { analysis }: Subject): WrittenRegex[] {
  if (isSimple(value.text)) return [whole(value)];
  const pattern = parsePattern(value.text, { dialect: analysis.dialect }).value;
  return (pattern ? termsOf(pattern) : []).flatMap(({ argument }) => {
    if (argument?.kind !== 'regex') return [];
    const { text, places } = readWord(value.text, argument.start, argument.end, /(?!)/);
    return [{ text, locate: (index) => value.locate(places[index]?.start, places[index]?.end), inPattern: true }];
  });
}

function regexesIn(argument: Argument, statement: Located, subject: Subject): WrittenRegex[] {
  const { role, value } = argument;
  if (role === 'pattern' || role === 'envelope-pattern') return regexesInPattern(value, subject);
  const isRegex =
    role === 'value'
      ? subject.settingsOf(statement).some((setting) => setting.value === argument && setting.spec?.type === 'regex')
      : role === 'regex' || role === 'regex-or-all' || role === 'mailbox-regex';
  return isRegex ? [whole(value)] : [];
}

type Lost = Range & { character: string; at: number };

const bracket = /\[\^?\]?(?:\[:\w+:\]|[^\]])*\]?/y;

/** Reads the regex as its author meant it: a `[` that lost its backslash opens nothing. */
function lostIn({ text, locate, inPattern }: WrittenRegex, source: string): Lost[] {
  const lost: Lost[] = [];
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '\\') at++;
    if (!bareMeanings.has(character)) continue;
    const range = locate(at);
    if (source[range.start] === '\\' && source[range.end - 1] === character && range.end - range.start > 1) {
      lost.push({ ...range, character, at });
    } else if (character === '[') {
      bracket.lastIndex = at;
      if (bracket.test(text)) at = bracket.lastIndex - 1;
    }
  }
  // Whoever writes `\(a\|b\)` or `\.*`, and is content with the result, means what the bare characters do.
  const isChoice = ({ character, at }: Lost) =>
    character === '|' && (inPattern || /^[\w)]\|[\w(^]$/.test(text.slice(Math.max(0, at - 1), at + 2)));
  const hasChoice = lost.some(isChoice);
  return lost.filter(
    ({ character, at }) => !(hasChoice && '(|)'.includes(character)) && !(character === '.' && text[at + 1] === '*'),
  );
}

/** A set of one character needs no backslash, so it is right at any depth of quoting. */
function repair(character: string, isQuotedOnce: boolean): string | undefined {
  if (isQuotedOnce) return `\\\\${character}`;
  return '.[(){|*+?'.includes(character) ? `[${character}]` : undefined;
}

function judge(regex: WrittenRegex, { file, parent }: Located): Warning | undefined {
  const lost = lostIn(regex, file.text);
  const [first] = lost;
  if (!first) return undefined;
  const { character } = first;
  const isQuotedOnce = !parent && !regex.inPattern;
  const better = repair(character, isQuotedOnce);
  const others = lost.length > 1 ? ` and ${lost.length - 1} more in this regex` : '';
  const remedy = better ? `write ${better}` : 'double the backslashes for each level of quoting';
  const message = `quoting removes this backslash${others}, and a bare ${character} ${bareMeanings.get(character)}; ${remedy}`;
  const edits = lost.flatMap(({ start, end, character }) => {
    const text = repair(character, isQuotedOnce);
    return text ? [{ range: { start, end }, text }] : [];
  });
  const title = lost.length > 1 ? 'Escape these characters for the regex' : `Write ${better}`;
  return warning(file, first, message, ...(edits.length === lost.length ? [{ title, edits }] : []));
}

function regexesOf(statement: Located, subject: Subject): WrittenRegex[] {
  const hasBackslash = ({ start, end }: Range) => statement.file.text.slice(start, end).includes('\\');
  const written = statement.arguments.filter((argument) => !argument.unknown && hasBackslash(argument));
  const typed = (statement.segments ?? []).filter(
    (segment) =>
      segment.kind === 'pattern' && segment.entered && hasBackslash(segment) && !segment.value.text.includes(gap),
  );
  return [
    ...written.flatMap((argument) => regexesIn(argument, statement, subject)),
    ...typed.flatMap(({ value }) => regexesInPattern(value, subject)).map((regex) => ({ ...regex, inPattern: true })),
  ];
}

export function* lostBackslashes(subject: Subject): Iterable<Warning> {
  for (const statement of subject.statements) {
    for (const regex of regexesOf(statement, subject)) {
      const found = judge(regex, statement);
      if (found) yield found;
    }
  }
}
