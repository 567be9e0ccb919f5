import fc from 'fast-check';
import { expect, test } from 'vitest';
import { displayWidth } from '../../src/text/width.ts';
import { bareLinks } from '../../src/views/pager/bare-links.ts';
import { foldsOf } from '../../src/views/pager/folds.ts';
import { plainLine } from '../../src/views/pager/page-line.ts';
import { wrap } from '../../src/views/pager/wrap.ts';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';

async function read(body, muttrc = '', headers = []) {
  const mail = await open(maildir({ body, headers }, {}), muttrc, { size: { columns: 40, height: 10 } });
  await mail.keys('<display-message>');
  const bodyRows = () => mail.view().rows.slice(mail.lines().indexOf('') + 1);
  return {
    ...mail,
    body: () => bodyRows().map((row) => row.text),
    styles: () => bodyRows().map((row) => row.spans[0]?.style),
  };
}

test('quotes are coloured by depth, folded, and hidden on request', async () => {
  const mail = await read('> > a\n> > b\n> c\nmine\n:-) smile\n-- \nAnn\n');
  expect(mail.styles()).toEqual(['quoted2', 'quoted2', 'quoted1', undefined, undefined, 'signature', 'signature']);
  const first = mail.lines().indexOf('> > a');
  expect(foldsOf(mail.session.views.focused.lines)).toEqual([
    { start: 0, end: first - 2 },
    { start: first, end: first + 2 },
    { start: first, end: first + 1 },
  ]);
  await mail.keys('<toggle-quoted>');
  expect(mail.body()[0]).toBe('mine');
});

test('a patch is highlighted as far as its hunks go', async () => {
  const mail = await read(
    '- item\ndiff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1,2 +1,2 @@\n > same\n-old\n+new\n-- \n2.39\n',
  );
  expect(mail.styles().join()).toBe(',diffFile,diffFile,diffFile,diffHunk,,diffDelete,diffAdd,signature,signature');
});

test('a URL longer than the window is never broken or marked, and is one link', async () => {
  const url = `https://example.org/${'long/'.repeat(20)}end`;
  const mail = await read(`See ${url}, and write back to me as soon as you have read all of it.\n`, 'set markers');
  expect(mail.body()).toContainEqual(expect.stringContaining(url));
  await mail.keys('<open-link><enter>');
  expect(mail.editor.opened).toEqual([url]);
});

test('links leave out the punctuation of the sentence, and only safe schemes are links', () => {
  const text = '(https://a.example/x_(y)), www.b.example. <mailto:c@example.org> command:run file:///etc';
  expect(bareLinks(text).map((link) => link.target)).toEqual([
    'https://a.example/x_(y)',
    'https://www.b.example',
    'mailto:c@example.org',
  ]);
});

test('a flowed quote keeps its prefix on every line', async () => {
  const mail = await read(`> ${'word '.repeat(12)}\n> end\n`, '', ['Content-Type: text/plain; format=flowed']);
  expect(mail.body()).toEqual(['> word word word word word word word', '> word word word word word end']);
});

test('wrapping keeps every character and fits the width', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'bc', ' ', '漢', '😀', 'e\u0301'), maxLength: 120, size: 'max' });
  const property = fc.property(text, fc.integer({ min: 12, max: 40 }), fc.boolean(), (line, width, smart) => {
    const pieces = wrap(plainLine(line), { width, flowWidth: width, smart, markers: false }).map((piece) => piece.text);
    expect(pieces.join('').replaceAll(' ', '')).toBe(line.replaceAll(' ', ''));
    for (const piece of pieces) expect(displayWidth(piece)).toBeLessThanOrEqual(width);
  });
  fc.assert(property, { seed: 1 });
});

test('space pages through a message, on to the next, and back to the index', async () => {
  const mail = await read('line\n'.repeat(12));
  const { uri } = mail.view();
  await mail.type(' ');
  expect(mail.view()).toMatchObject({ top: 10, title: 'Message 1' });
  await mail.type(' ');
  expect(mail.view()).toMatchObject({ uri, top: 0, title: 'Message 2' });
  await mail.type(' ');
  expect([mail.view().menu, mail.editor.update.unread]).toEqual(['index', 0]);
});

test('search highlights its matches and scrolls to them', async () => {
  const mail = await read(`${'hay\n'.repeat(30)}a needle\n`);
  await mail.keys('/NEEDLE|needle<enter>');
  const { rows, top } = mail.view();
  expect(rows[top]).toMatchObject({ text: 'a needle', spans: [{ start: 2, end: 8, style: 'search' }] });
});

test("the pager's keys act on its own message, wherever the cursor is in the index", async () => {
  const mail = await read('text\n', 'unset resolve');
  const [index, pager] = mail.editor.update.views;
  await mail.session.select({ uri: index.uri, row: 1 });
  await mail.session.select({ uri: pager.uri });
  await mail.type('d');
  expect(mail.rows('%Z').map((flags) => flags.includes('D'))).toEqual([true, false]);
});

test('h shows the weeded headers', async () => {
  const mail = await read('text\n', '', ['X-Trace: 1']);
  expect(mail.lines()).not.toContain('X-Trace: 1');
  await mail.type('h');
  expect(mail.lines()).toContain('X-Trace: 1');
});
