import { expect, test } from 'vitest';
import { hexOf } from '../../src/language/palette.ts';
import { colorPresentations, swatches } from '../../src/language/swatches.ts';
import { analysed } from '../support/analysis.ts';
import { edited, textAt } from './edits.ts';

test.each([
  ['color normal red default', ['red #cd0000']],
  ['color index bold brightred color244 red', ['brightred #ff0000', 'color244 #808080']],
  ['color normal "#12ab34" color67', ['#12ab34 #12ab34', 'color67 #5f87af']],
  ["folder-hook . 'color status blue default'", ['blue #0000ee']],
  ['set my_c=green my_n=5 realname=red\ncolor normal $my_c default', ['green #00cd00', '$my_c #00cd00']],
  ['color normal color999 brightdefault # red', []],
  ['color normal `pick` mauve', []],
])('swatches in %j', async (text, expected) => {
  const { document } = await analysed(text, { name: 'neomuttrc' });
  const shown = swatches(document).map(
    ({ range, color: { red, green, blue } }) =>
      `${textAt(document.file, range)} ${hexOf([Math.round(red * 255), Math.round(green * 255), Math.round(blue * 255)])}`,
  );
  expect(shown).toEqual(expected);
});

test.each([
  ['muttrc', 'color normal COLOR default', 'red', ['color208', 'yellow']],
  ['neomuttrc', 'color normal COLOR default', 'red', ['color208', 'yellow', '"#ff8800"']],
  ['neomuttrc', 'color normal "COLOR" default', '#000000', ['#ff8800', 'color208', 'yellow']],
  ['neomuttrc', 'color normal COLOR default', '\\#000000', ['\\#ff8800', 'color208', 'yellow']],
  ['neomuttrc', "folder-hook . 'color normal COLOR default'", 'red', ['color208', 'yellow']],
  ['neomuttrc', 'color normal COLOR default; set my_c=red', 'blue', ['color208', 'yellow', '"#ff8800"']],
])('picking orange in a %s, for %s with %s', async (name, template, old, spellings) => {
  const { document } = await analysed(template.replace('COLOR', old), { name });
  const orange = { red: 1, green: 0x88 / 255, blue: 0, alpha: 1 };
  const offers = swatches(document)
    .slice(0, 1)
    .flatMap(({ range }) => colorPresentations(document, orange, range));
  expect(offers.map(({ textEdit }) => textEdit && edited(document.file, [textEdit]))).toEqual(
    spellings.map((each) => template.replace('COLOR', each)),
  );
});

test('picking a colour never replaces a variable', async () => {
  const { document } = await analysed('set my_c=red\ncolor normal $my_c default');
  const black = { red: 0, green: 0, blue: 0, alpha: 1 };
  const offers = swatches(document)
    .slice(1)
    .flatMap(({ range }) => colorPresentations(document, black, range));
  expect(offers.map(({ textEdit }) => textEdit?.newText)).toEqual(['$my_c']);
});
