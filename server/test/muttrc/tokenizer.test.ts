import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Excerpt } from '../../src/muttrc/syntax/excerpt.ts';
import { logicalLine } from '../../src/muttrc/syntax/lines.ts';
import { SourceFile } from '../../src/muttrc/syntax/source-file.ts';
import {
  type Expander,
  LineError,
  type Mode,
  modes,
  type Token,
  Tokenizer,
} from '../../src/muttrc/syntax/tokenizer.ts';

const seeded = { seed: 20, numRuns: 300 };
const expander: Expander = { variable: (name) => `<${name}>`, backticks: async ({ text }) => text };
const excerpt = (text: string) => Excerpt.of(new SourceFile('muttrc', text));
const tricky = fc.string({ unit: fc.constantFrom(...' \t"\'\\`$#;^{}=acC17é😀'), maxLength: 16 });

async function tokens(line: Excerpt, mode?: Mode): Promise<Token[]> {
  const tokenizer = new Tokenizer(line, expander);
  const found: Token[] = [];
  while (tokenizer.nextCommand()) found.push(await tokenizer.next(mode));
  return found;
}

test.each([
  [String.raw`a "b c"'d e' f\ g`, ['a', 'b cd e', 'f g']],
  [String.raw`"\t\e\Ca\101\q" '\t'`, ['\t\x1b\x01Aq', '\\t']],
  [String.raw`\303\251 \351 \177`, ['é', 'é', '\x7f']],
  ['a#b', ['a']],
  ['a;b "c;d#"', ['a', 'b', 'c;d#']],
  ['$a.x "${b}c" \'$c\' $1 x$', ['<a>.x', '<b>c', '$c', '$1', 'x$']],
  ['x`a b`y "`c d`" \'`e`\'', ['xa', 'by', 'c d', '`e`']],
  ['"open', ['open']],
])('%s is read as %j', async (text, words) => {
  expect((await tokens(excerpt(text))).map(({ value }) => value.text)).toEqual(words);
});

test('a caret makes a control character only in a key sequence', async () => {
  expect((await tokens(excerpt('^A^[^^^1'), modes.keys))[0]?.value.text).toBe('\x01\x1b^^1');
  expect((await tokens(excerpt('^A')))[0]?.value.text).toBe('^A');
});

const quotings = [
  (word: string) => `"${word.replace(/["\\`$]/g, '\\$&')}"`,
  (word: string) => `'${word.replaceAll("'", String.raw`'\''`)}'`,
  (word: string) => word.replace(/[\s"'\\`$#;]/g, '\\$&') || '""',
];
const quoting = fc.constantFrom(...quotings);

test('any words survive any quoting, and each token spans what was written', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(tricky, quoting)), async (pairs) => {
      const written = pairs.map(([word, quote]) => quote(word));
      const text = written.join(' ');
      const found = await tokens(excerpt(text));
      expect(found.map(({ value }) => value.text)).toEqual(pairs.map(([word]) => word));
      expect(found.map(({ start, end }) => text.slice(start, end))).toEqual(written);
    }),
    seeded,
  ));

test('a character is traced to the file through nested quotes and a continued line', () =>
  fc.assert(
    fc.asyncProperty(
      tricky,
      tricky,
      fc.array(quoting, { maxLength: 4 }),
      fc.nat(),
      async (before, after, levels, at) => {
        const nested = levels.reduce((text, quote) => quote(text), `${before}@${after}`);
        const cut = at % (nested.length + 1);
        const text = `${nested.slice(0, cut)}\\\r\n${nested.slice(cut)} `;
        let value: Excerpt | undefined = logicalLine(new SourceFile('muttrc', text), 0).line;
        for (let level = 0; value && level < levels.length; level++) value = (await tokens(value))[0]?.value;
        const start = text.indexOf('@');
        expect(value?.locate(before.length, before.length + 1)).toEqual({ start, end: start + 1 });
      },
    ),
    seeded,
  ));

test('any text gives ordered ranges inside the file, or an error that has one', () =>
  fc.assert(
    fc.asyncProperty(tricky, fc.constantFrom(modes.word, modes.rest, modes.header, modes.keys), async (text, mode) => {
      const ranges = await tokens(excerpt(text), mode).then(
        (found) => found.flatMap((token) => [token, token.value.locate()]),
        (error) => (error instanceof LineError ? [error.range] : Promise.reject(error)),
      );
      for (const { start, end } of ranges) expect(0 <= start && start <= end && end <= text.length).toBe(true);
    }),
    seeded,
  ));
