import fc from 'fast-check';
import { expect, test } from 'vitest';
import { automatonMatcher } from '../../src/pattern/regex/automaton.ts';
import { re2Matcher } from '../../src/pattern/regex/matchers.ts';
import { parseRegex } from '../../src/pattern/regex/parse.ts';
import { compileRegex, escapeRegex, type RegexOptions } from '../../src/pattern/regex.ts';
import { UserError } from '../../src/system/user-error.ts';

function regex(source: string, options?: RegexOptions) {
  const { value, problems } = compileRegex(source, options);
  if (!value) throw new Error(problems[0]?.message);
  return value;
}

test.each([
  ['re|ref|reference', 'a reference', 'reference'],
  ['\\<(re|ref)', 'pref refer', 'ref'],
  ['(a|ab)(c|bcd)?', 'abcd', 'abcd'],
  ['\\<über\\>', 'drüber Über', 'Über'],
  ['\\bcaf\\b', 'café', undefined],
  ['\\w+', '¿qué_2?', 'qué_2'],
  ['[[:alpha:]]+', '12 Привет', 'Привет'],
  ['a\\sb', 'a\u3000b', 'a\u3000b'],
  ['ba{,2}', 'baaa', 'baa'],
  ['[\\]+', 'a\\\\b', '\\\\'],
  ['[]a-]+', 'x]-a', ']-a'],
  ['[[.-.][=a=]]+', 'x-a', '-a'],
  ['(.)\\1', 'balloon', 'll'],
  ['(é+) \\1', 'xéé ÉÉ', 'éé ÉÉ'],
  ['(a)?b\\1', 'b', undefined],
  ['\\d', '1d', 'd'],
  ['a)', 'a)', 'a)'],
  ['a+?', 'aaa', 'aaa'],
  ['^.$', '😀', '😀'],
  ['a.b', 'a\nb', 'a\nb'],
  ['^b', 'a\nb', undefined],
  ['Lunch', 'lunch', undefined],
  ['été', 'ÉTÉ', 'ÉTÉ'],
])('%s in %j finds %j', (source, text, found) => {
  expect(regex(source).exec(text)?.groups[0]).toBe(found);
  expect(regex(source).test(text)).toBe(found !== undefined);
});

test('options choose the case and what a line is', () => {
  expect(regex('Lunch', { case: 'ignore' }).test('LUNCH')).toBe(true);
  expect(regex('lunch', { case: 'exact' }).test('Lunch')).toBe(false);
  expect(regex('^b[^x]*$', { multiline: true }).exec('a\nbc\nd')).toEqual({ start: 2, end: 4, groups: ['bc'] });
});

test('a later start still sees the text before it', () => {
  expect(regex('^a').exec('aa', 1)).toBeUndefined();
  expect(regex('\\<a(x)?').exec('aa a', 1)).toEqual({ start: 3, end: 4, groups: ['a', undefined] });
});

test.each([
  ['^(>', '(>', 'no closing )'],
  ['a[bc', '[bc', 'no closing ]'],
  ['*.gif', '*', 'nothing to repeat'],
  ['a(?i)', '?', 'nothing to repeat'],
  ['a{2', '{', 'must start a count'],
  ['a{3,2}', '{3,2}', 'runs backwards'],
  ['a{99999}', '{99999}', 'at most 32767'],
  ['(a{999}){999}', '(a{999}){999}', 'counts multiply'],
  ['x[z-a]', 'z-a', 'runs backwards'],
  ['[a-c-e]', 'a-c', 'put a plain - last'],
  ['[[:word:]]', '[:word:]', 'not a character class'],
  ['(a)\\2', '\\2', 'does not come before'],
  ['a\\', '\\', 'last backslash'],
  ['('.repeat(200), '(', 'more than 100 deep'],
])('%s is refused at %s', (source, place, words) => {
  const { value, problems } = compileRegex(source);
  expect(value).toBeUndefined();
  expect(problems.map(({ rule, start, end }) => [rule, source.slice(start, end)])).toEqual([['bad-regex', place]]);
  expect(problems[0]?.message).toContain(words);
});

test.each(['^(a+)+$', '(a|aa)*b', '(a{1,20})+$', '.*.*.*.*b', '(a?){30}a{30}b', '\\<(a+)+$'])(
  '%s does not hang',
  (source) => {
    for (const length of [8, 40, 20_000]) expect(regex(source).test(`${'a'.repeat(length)}!`)).toBe(false);
  },
);

test('a long list of whole words works', () => {
  const words = regex(Array.from({ length: 800 }, (_, n) => `\\<wörd${n}\\>`).join('|'));
  expect(words.exec('éwörd1 wörd799')?.groups[0]).toBe('wörd799');
});

test('a backreference that would never finish is stopped, with the reason', () => {
  expect(() => regex('(a*)(a*)(a*)\\1\\2\\3b').test('a'.repeat(500))).toThrow(UserError);
});

test('escaped text matches itself, and any text parses or has a problem', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab1,-:=.\\^$|?*+()[]{}<>') });
  const property = fc.property(text, (source) => {
    expect(regex(`^${escapeRegex(source)}$`).test(source)).toBe(true);
    const { value, problems } = compileRegex(source);
    expect(problems.length).toBe(value ? 0 : 1);
    expect(value?.test(source) ?? false).toBe(value?.exec(source) !== undefined);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('RegExp, RE2 and the automaton find the same match', () => {
  const atom = fc.constantFrom('a', 'b', 'c', 'É', '.', '[ab]', '[^a]', '\\w', '\\S', '[[:upper:]]');
  const { source } = fc.letrec<{ source: string; piece: string }>((tie) => ({
    piece: fc
      .tuple(
        fc.oneof(
          { maxDepth: 2 },
          atom,
          atom,
          tie('source').map((inner) => `(${inner})`),
        ),
        fc.constantFrom('', '', '', '*', '+', '?', '{2}', '{1,2}', '$', '|', '|^', '\\>', '\\b'),
      )
      .map((parts) => parts.join('')),
    source: fc.array(tie('piece'), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join('')),
  }));
  const texts = fc.array(fc.string({ unit: fc.constantFrom(...'aaaabbbbccAé \n'), maxLength: 7 }), { minLength: 6 });
  const anyRules = fc.record({ ignoreCase: fc.boolean(), multiline: fc.boolean() });
  const property = fc.property(source, texts, anyRules, fc.nat(1), (written, samples, rules, from) => {
    const root = parseRegex(written).value;
    if (!root) throw new Error(`${written} does not parse`);
    const chosen = regex(written, { case: rules.ignoreCase ? 'ignore' : 'exact', multiline: rules.multiline });
    const automaton = automatonMatcher(root, rules, written);
    for (const text of samples.filter((sample) => sample.length >= from)) {
      const [expected, ...others] = [automaton, chosen, re2Matcher(root, rules) ?? chosen].map((matcher) => {
        const match = matcher.exec(text, from);
        return [match?.start, match?.end, matcher.test(text)];
      });
      expect(others).toEqual([expected, expected]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
