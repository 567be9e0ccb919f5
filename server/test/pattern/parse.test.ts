import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { modifiers } from '../../src/pattern/catalog.ts';
import {
  MAX_PATTERN_DEPTH,
  type Pattern,
  type PatternOptions,
  parsePattern,
  termsOf,
} from '../../src/pattern/parse.ts';
import { expandSimple } from '../../src/pattern/simple.ts';

const now = new Date(2024, 2, 15, 10, 30).getTime() / 1000;

function parsed(text: string, options: PatternOptions = { now }) {
  const { value, problems } = parsePattern(text, options);
  if (!value) throw new Error(problems[0]?.message);
  return value;
}

const argumentOf = (text: string, options?: PatternOptions) => termsOf(parsed(text, options))[0]?.argument;

function outline(pattern: Pattern): string {
  if (pattern.kind === 'not') return `not(${outline(pattern.operand)})`;
  if (pattern.kind === 'thread') return `${pattern.relation}(${outline(pattern.operand)})`;
  if (pattern.kind !== 'term') return `${pattern.kind}(${pattern.operands.map(outline).join(' ')})`;
  const { argument, modifier, everyAddress, aliasesOnly } = pattern;
  const name = `${everyAddress ? 'every-' : ''}${aliasesOnly ? 'alias-' : ''}${modifier.name}`;
  if (argument?.kind === 'regex') return `${name}/${argument.regex.source}/`;
  return argument && 'text' in argument ? `${name}:${argument.kind}:${argument.text}` : name;
}

/** The rule, and the text that the problem points at. */
function problemIn(text: string, options?: PatternOptions) {
  return parsePattern(text, options).problems.map(({ rule, start, end }) => `${rule} ${text.slice(start, end)}`)[0];
}

test.each([
  ['~N~F ~T', 'and(new flagged tagged)'],
  ['~N ~F | ~T', 'or(and(new flagged) tagged)'],
  ['~N | ~F ~T', 'and(or(new flagged) tagged)'],
  ['~N | (~F ~T)', 'or(new and(flagged tagged))'],
  ['!(~N|~F) !!~T', 'and(not(or(new flagged)) tagged)'],
  ['| ~N || ~F |', 'or(new flagged)'],
  ['^@~C de$', 'every-alias-recipient/de$/'],
  ['~s a!~N', 'and(subject/a/ not(new))'],
  ['~s "a|b c"\'\\.\'\\\\.', 'subject/a|b c\\.\\./'],
  ['=b *.* %f work', 'and(body:string:*.* from:group:work)'],
  ['~(~P) ~<(~F) !~>(~N)', 'and(thread(fromUser) parent(flagged) not(child(new)))'],
  ['~= ~$', 'and(duplicate unreferenced)'],
])('%s', (text, expected) => expect(outline(parsed(text))).toBe(expected));

test.each([
  ['', 'bad-pattern '],
  ['~N ()', 'bad-pattern ()'],
  ['~N (~F', 'bad-pattern ('],
  ['~N) ~F', 'bad-pattern )'],
  ['~N ~J x', 'bad-pattern ~J'],
  ['~f  ~N', 'bad-pattern ~f'],
  ['~s ""', 'bad-pattern ~s ""'],
  ['~N ~', 'bad-pattern ~'],
  ['~s two words', 'bad-pattern words'],
  ['~s a\\', 'bad-pattern \\'],
  ['~z 1-2x', 'bad-pattern 1-2x'],
  ['~s "a\\\\.b(c"', 'bad-regex (c'],
  ['~d 32/1/2020', 'bad-date 32'],
  ['~d "1/1/2020-1/13"', 'bad-date 13'],
  ['~d yesterday', 'bad-date yesterday'],
  ['~d 1/1/2020*', 'bad-date *'],
])('the problem in %j is %s', (text, expected) => expect(problemIn(text)).toBe(expected));

describe('dialects', () => {
  test('each modifier parses in each dialect that has it', () => {
    const samples = { none: '', text: 'x', string: 'x', range: '1-2', date: '<1d' };
    for (const { name, letter, argument, dialects } of modifiers) {
      for (const dialect of dialects) {
        const [term] = termsOf(parsed(`~${letter} ${samples[argument]}`, { dialect, strict: true }));
        expect(term?.modifier.name).toBe(name);
      }
    }
  });

  test('the dialect decides what ~M means, and otherwise the argument does', () => {
    expect(outline(parsed('~M', { dialect: 'muttng' }))).toBe('multipart');
    expect(problemIn('~M', { dialect: 'mutt' })).toBe('bad-pattern ~M');
    expect(outline(parsed('~M ~M pdf'))).toBe('and(multipart mimeType/pdf/)');
  });

  test("only strict parsing refuses another dialect's forms", () => {
    expect(problemIn('~K ann ~m .-$', { dialect: 'mutt' })).toBeUndefined();
    expect(problemIn('~K ann', { dialect: 'mutt', strict: true })).toBe('bad-pattern ~K');
    expect(problemIn('~m .-$', { dialect: 'mutt', strict: true })).toBe('bad-pattern .-$');
  });
});

test('scoring cannot read the body', () => {
  expect(problemIn('~f ann ~(~b word)', { envelopeOnly: true })).toBe('bad-pattern ~b');
});

test.each([
  ['~z 5', { min: 5, max: 5 }],
  ['~z >5K', { min: 6144, max: Infinity }],
  ['~z 2K-1M', { min: 2048, max: 1048576 }],
  ['~z 5-', { min: 5, max: Infinity }],
  ['~z -5', { min: 0, max: 5 }],
  ['~z <5', { min: 0, max: 4 }],
  ['~z >5', { min: 6, max: Infinity }],
  ['~m -2,.', { min: -2, minFrom: 'current', max: 0, maxFrom: 'current' }],
  ['~m 2-$', { min: 2, max: 0, maxFrom: 'last' }],
])('the range of %s', (text, expected) => expect(argumentOf(text)).toMatchObject(expected));

describe('dates, at half past ten on 15 March 2024', () => {
  const local = (seconds: number) =>
    Number.isFinite(seconds) ? new Date(seconds * 1000).toLocaleString('sv') : 'open';
  const span = (argument: ReturnType<typeof argumentOf>) =>
    argument?.kind === 'date' ? `${local(argument.bounds().min)} to ${local(argument.bounds().max)}` : undefined;

  test.each([
    ['3', '2024-03-03 00:00:00 to 2024-03-03 23:59:59'],
    ['20/1/95-31/10', '1995-01-20 00:00:00 to 2024-10-31 23:59:59'],
    ['20240220-20240110', '2024-01-10 00:00:00 to 2024-02-20 23:59:59'],
    ['1/2/24-', '2024-02-01 00:00:00 to open'],
    ['-1/2/24', 'open to 2024-02-01 23:59:59'],
    ['15/1/2001*2w', '2001-01-01 00:00:00 to 2001-01-29 23:59:59'],
    ['15/1/2001-1y+1m', '2000-01-15 00:00:00 to 2001-02-15 23:59:59'],
    ['-3d+1d', '2024-03-12 00:00:00 to 2024-03-13 23:59:59'],
    ['<1d', '2024-03-14 23:59:59 to open'],
    ['>1w', 'open to 2024-03-08 23:59:59'],
    ['=2d', '2024-03-13 00:00:00 to 2024-03-13 23:59:59'],
    ['<90M', '2024-03-15 09:00:00 to open'],
    ['<99999999999y', 'open to open'],
  ])('%s', (text, expected) => expect(span(argumentOf(`~d ${text}`))).toBe(expected));

  test('a relative date follows the clock', () => {
    vi.setSystemTime(now * 1000);
    const argument = argumentOf('~d <1H', {});
    vi.setSystemTime((now + 7200) * 1000);
    const later = span(argument);
    vi.useRealTimers();
    expect(later).toBe('2024-03-15 11:30:00 to open');
  });
});

test('nesting is bounded, and length is not', () => {
  const nested = (depth: number) => `${'('.repeat(depth)}~N${')'.repeat(depth)}`;
  expect(problemIn(nested(MAX_PATTERN_DEPTH))).toBeUndefined();
  expect(parsePattern(nested(10_000)).problems[0]?.message).toContain('nests more than 200 levels');
  expect(parsePattern('~N ~F | '.repeat(10_000)).problems[0]?.message).toContain('nests more than 200 levels');
  expect(termsOf(parsed('~f ann | '.repeat(5000)))).toHaveLength(5000);
});

test('any text gives a pattern or one problem, placed inside the text', () => {
  const piece = fc.constantFrom(
    ...'~=%!|^@()"\'\\ <>-*/,.$',
    '~d ',
    '~s ',
    '~m ',
    '~N',
    '~M',
    '1',
    '20',
    'w',
    '[',
    'é',
  );
  const holds = fc.property(fc.string({ unit: piece, maxLength: 14 }), (text) => {
    const { value, problems } = parsePattern(text);
    expect(problems).toHaveLength(value ? 0 : 1);
    const { start = -1, end = -1 } = value ?? problems[0] ?? {};
    expect(start >= 0 && start <= end && end <= text.length).toBe(true);
  });
  fc.assert(holds, { seed: 1, numRuns: 3000 });
});

test.each([
  ['Unread', '~U'],
  ['.', '~A'],
  ['~s x', '~s x'],
  ['constructor', '~f "constructor" | ~s "constructor"'],
  ['a\\=b "$&"', '~f "a\\\\=b \\"$&\\"" | ~s "a\\\\=b \\"$&\\""'],
])('the simple search %s', (text, expected) => expect(expandSimple(text, '~f %s | ~s %s')).toBe(expected));
