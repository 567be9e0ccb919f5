import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isWithin } from '../../src/format/date-condition.ts';
import { parseFormat } from '../../src/format/parse.ts';
import { type Expandos, renderFormat } from '../../src/format/render.ts';
import { formatSize } from '../../src/format/size.ts';
import { displayWidth } from '../../src/text/width.ts';
import { scratch } from '../support/scratch.ts';

const expandos: Expandos<string> = {
  a: { value: () => 'Ann.B', style: 'author' },
  C: { value: () => 7, style: 'number' },
  z: { value: () => 0 },
  s: { value: (subject) => subject },
  '@': { value: () => parseFormat('x%@loop@%@loop@').value },
};

const render = (format: string, subject = '日本語', width = 20) =>
  renderFormat(parseFormat(format).value, expandos, subject, { width });

test.each([
  ['[%4C][%-4C][%04C][%.3C]', '[   7][7   ][0007][0'],
  ['[%7a][%-7a]', '[  Ann.B][Ann.B  ]'],
  ['[%=8a][%.3a]', '[  Ann.B ][Ann]'],
  ['%_a %:a %-6_:a.', 'ann.b Ann_B ann_b .'],
  ['[%-5.5s]', '[日本 ]'],
  ['100%% \\%a %5q', '100% %a %5q'],
  ['%?C?yes&no? %?z?yes&no?%?z?!?', 'yes no'],
  ['%?C?%?z?a&b?&c?', 'b'],
  ['%<C?%<z?a&b\\>>&c>', 'b>'],
  ['%-4<C?%C>.', '7   .'],
  ['%a%>-%C', 'Ann.B--------------7'],
  ['%a%|=lost', 'Ann.B==============='],
  ['%a%>日%C%C', 'Ann.B 日日日日日日77'],
  ['%a %a %a%> %s', 'Ann.B Ann.B Ann.B日'],
  ['%a %a %a%*  %s', 'Ann.B Ann.B A 日本語'],
  ['%?C?%a%>.?%C', 'Ann.B..............7'],
  ['%a\\|', 'Ann.B|'],
  ['%a%>|', 'Ann.B|||||||||||||||'],
])('%s gives "%s"', (format, text) => {
  expect(parseFormat(format).problems).toEqual([]);
  expect(render(format).text).toBe(text);
});

test('spans follow their fields through padding and cutting', () => {
  expect(render('%3C%>-%a', '', 12).spans).toEqual([
    { start: 2, end: 3, style: 'number' },
    { start: 7, end: 12, style: 'author' },
  ]);
  expect(render('%a%*-%C', '', 4).spans).toEqual([
    { start: 0, end: 3, style: 'author' },
    { start: 3, end: 4, style: 'number' },
  ]);
});

test('a value is only text', () => {
  expect(render('%s', '%a\n\x1b[0m|').text).toBe('%a \ufffd[0m|');
});

test('a format that inserts itself comes to an end', () => {
  expect(render('%@loop@', '', 5).text).toBe('xxxxx');
});

test.each([
  ['a %{%b %d', '%{', 'no closing }'],
  ['%?n?new', '%?n?new', 'no closing ?'],
  ['%<n?new&old', '%<n?new&old', 'no closing >'],
  ['%<[3x?a>', '[3x?', 'not a period'],
  ['50%', '%', 'write %%'],
  ['%s%>', '%>', 'needs a character'],
  ['%99999s', '%99999', 'at most 4096'],
  ['%s|', '%s|', 'name of a program'],
  ['show "%s|', 'show "%s|', 'no closing "'],
])('%s has a problem at %s', (format, place, words) => {
  const { problems } = parseFormat(format);
  expect(problems.map(({ start, end }) => format.slice(start, end))).toEqual([place]);
  expect(problems[0]?.message).toContain(words);
});

test('any format draws within its width, with spans inside its text', () => {
  const pieces = fc.constantFrom(...'%%%%?&<>|*{}[@\\-=_.25aCsz 日', '%?C?', '%<z?', '%s', '%a');
  const property = fc.property(fc.string({ unit: pieces, maxLength: 30 }), fc.nat(30), (written, width) => {
    const { value, problems } = parseFormat(written, { noFilter: true });
    const { text, spans } = renderFormat(value, expandos, '語\t👍🏽', { width });
    expect(displayWidth(text)).toBeLessThanOrEqual(width);
    expect(spans.filter(({ start, end }) => start >= end || end > text.length)).toEqual([]);
    expect(problems.filter(({ start, end }) => start >= end || end > written.length)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

describe('a format that ends in |', () => {
  const filter = (script: string, words: string, subject: string) => {
    const paths = [process.execPath, join(scratch({ 'filter.cjs': script }), 'filter.cjs')];
    const command = paths.map((path) => `"${path.replaceAll('\\', '/')}"`).join(' ');
    return () => render(`${command} ${words}|`, subject, 200).text;
  };

  test('gives the program one argument for each word, whatever the values hold', () => {
    const subject = `a b'; $(echo c) "d`;
    const draw = filter('console.log(JSON.stringify(process.argv.slice(2)))', `%s '%C of %a' ""`, subject);
    expect(JSON.parse(draw())).toEqual([subject, '7 of Ann.B', '']);
  });

  test('reads output that ends in % as a format, but not the values in it', () => {
    const draw = filter('console.log("%?C?%C " + process.argv[2] + "?%")', '%s', '%a? & \\ 5%');
    expect(draw()).toBe('7 %a? & \\ 5%');
  });

  test('does not let a value turn the output into a format', () => {
    expect(filter('console.log(process.argv[2])', '%s', '%a%')()).toBe('%a%');
  });

  test('runs once for the same values', () => {
    const draw = filter('console.log(process.pid)', '%s', 'same');
    expect(draw()).toMatch(/^\d+$/);
    expect(draw()).toBe(draw());
  });

  test('says why it failed', () => {
    expect(filter('process.exit(3)', '', '')()).toMatch(/^Filter .* failed: it ended with status 3$/);
    expect(filter('setInterval(() => {}, 1000)', '', '')()).toMatch(/it did not finish in 2 seconds$/);
    expect(render('./missing %s|', '', 80).text).toBe('Filter ./missing failed: no such file or folder');
  });
});

test.each([
  ['d', new Date(2024, 4, 15)],
  ['1y', new Date(2024, 0, 1)],
  ['m', new Date(2024, 4, 1)],
  ['w', new Date(2024, 4, 13)],
  ['3d', new Date(2024, 4, 12, 10, 30)],
  ['4H', new Date(2024, 4, 15, 6, 30)],
])('on Wednesday 15 May at 10:30, the period %s starts at %s', (period, start) => {
  const now = new Date(2024, 4, 15, 10, 30).getTime();
  const seconds = start.getTime() / 1000;
  expect([isWithin(period, seconds - 1, now), isWithin(period, seconds, now)]).toEqual([false, true]);
});

test('sizes fit in four cells', () => {
  const usual = { bytes: false, fractions: true, megabytes: true, unitOnLeft: false };
  const sizes = [0, 1, 256, 10_188, 10_189, 1_023_948, 1_023_949, 10_433_332];
  expect(sizes.map((size) => formatSize(size, usual)).join(' ')).toBe('0K 0.1K 0.2K 9.9K 10K 999K 1.0M 10M');
  const other = { bytes: true, fractions: false, megabytes: false, unitOnLeft: true };
  expect([900, 2048, 2 << 20].map((size) => formatSize(size, other))).toEqual(['900', 'K2', 'K2048']);
});
