import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printable } from '../../src/text/printable.ts';
import { displayWidth, truncateToWidth } from '../../src/text/width.ts';

test.each([
  ['plain', 5],
  ['café', 4],
  ['cafe\u0301', 4],
  ['日本語', 6],
  ['\u1112\u1161\u11ab', 2],
  ['a\u200bb', 2],
  ['├─>', 3],
  ['👍🏽', 2],
  ['👩‍👩‍👧', 2],
  ['🇩🇪', 2],
  ['❤\ufe0f', 2],
  ['©', 1],
])('%s takes %i cells', (text, cells) => {
  expect(displayWidth(text)).toBe(cells);
});

test.each([
  ['abcdef', 3, 'abc'],
  ['日本語', 5, '日本'],
  ['cafe\u0301s', 4, 'cafe\u0301'],
  ['a👩‍👩‍👧b', 2, 'a'],
  ['a👩‍👩‍👧b', 3, 'a👩‍👩‍👧'],
  ['abc', 0, ''],
])('%s cut to %i cells is "%s"', (text, cells, expected) => {
  expect(truncateToWidth(text, cells)).toBe(expected);
});

test('cut text is a start of the text that fits', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), fc.nat(12), (text, cells) => {
    const start = truncateToWidth(text, cells);
    expect(text.startsWith(start)).toBe(true);
    expect(displayWidth(start)).toBeLessThanOrEqual(cells);
    if (start !== text) expect(displayWidth(start)).toBeGreaterThanOrEqual(cells - 1);
  });
  fc.assert(property, { seed: 1 });
});

test('printable text has no line breaks, terminal escapes or direction overrides', () => {
  expect(printable('a\tb\r\nc\u2028d')).toBe('a b  c d');
  expect(printable('\x1b[2J\x9b\0\ud800')).toBe('\ufffd[2J\ufffd\ufffd\ufffd');
  expect(printable('invoice\u202efdp.exe')).toBe('invoicefdp.exe');
  expect(printable('שלום 👩‍👧')).toBe('שלום 👩‍👧');
});
