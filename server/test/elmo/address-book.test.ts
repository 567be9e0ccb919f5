import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { stateFolder } from '../../src/system/folders.ts';
import { freshState } from '../sending/post.ts';
import { lurcher } from '../support/lurcher.ts';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';

beforeEach(() => void freshState());

const start = (muttrc = '', mail = {}) =>
  open(maildir(mail), `set from=bo@example.org autoedit recall=no\n${muttrc}`, { size: { columns: 100 } });
const squeezed = (mail) =>
  mail.lines().map((line) =>
    line
      .replace(/^ *\d+ +/, '')
      .replaceAll(/ +/g, ' ')
      .trim(),
  );
const add = (address: string, name: string) => `a${address}<enter>${name}<enter><enter>`;

function writeBook(text: string) {
  mkdirSync(stateFolder(), { recursive: true });
  writeFileSync(join(stateFolder(), 'address-book.json'), text);
}

test('someone from a message becomes an alias for every later run, however odd the name', async () => {
  const mail = await start('', { from: '"Ann `id` $HOME" <ann@example.org>' });
  await mail.keys('\x1bA<enter><enter><enter>');
  expect(lurcher(['-A', 'ann']).stdout).toBe('Ann `id` $HOME <ann@example.org>\n');
  await mail.keys('\x1bA');
  expect(mail.notice()).toContain('in the address book already');
});

test('people are added, edited, sorted, searched, written to and removed', async () => {
  const mail = await start();
  await mail.keys(`\x1ba${add('zed@example.net', 'Al Zed')}${add('cy@example.net', 'Cy')}`);
  await mail.keys('r Young<enter>e\x15cy@example.com<enter>gcrew, work<enter>smifA2<enter>');
  expect(squeezed(mail)).toEqual([
    'zed Al Zed zed@example.net',
    'cy2 Cy Young cy@example.com crew,work M official foreign',
  ]);
  expect(mail.config.groups.has('crew', 'cy@example.com')).toBe(true);
  await mail.keys('oa/Zed<enter>');
  expect([squeezed(mail)[1], mail.session.views.focused.cursor]).toEqual(['zed Al Zed zed@example.net', 1]);
  await mail.keys('T~Y crew<enter>;dy');
  expect([squeezed(mail).length, mail.config.groups.has('crew', 'cy@example.com')]).toEqual([1, false]);
  await mail.keys('m');
  expect(mail.draft()).toContain('To: Al Zed <zed@example.net>\n');
});

test("a muttrc's alias is listed, can be overridden, and comes back", async () => {
  const mail = await start('alias ann Ann <ann@example.org>');
  await mail.keys('\x1bad');
  expect(mail.notice()).toBe('ann is an alias in your configuration; remove it there.');
  await mail.keys('rie<enter>');
  expect(squeezed(mail)).toEqual(['ann Annie ann@example.org']);
  await mail.keys('dy');
  expect(squeezed(mail)).toEqual(['ann Ann ann@example.org']);
});

test("two engines keep each other's additions", async () => {
  const [one, other] = [await start(), await start()];
  await Promise.all([one.keys(`\x1ba${add('a@example.net', 'A')}`), other.keys(`\x1ba${add('b@example.net', 'B')}`)]);
  expect([...(await start()).config.aliases.keys()].toSorted()).toEqual(['a', 'b']);
});

test('format 1 is read', async () => {
  const person = {
    name: 'cy',
    addresses: 'Cy <cy@example.net>',
    groups: ['crew'],
    card: { sex: 'F', official: true, foreign: false },
  };
  writeBook(JSON.stringify({ version: 1, people: [person] }));
  const mail = await start();
  await mail.keys('\x1ba');
  expect(squeezed(mail)).toEqual(['cy Cy cy@example.net crew F official']);
});

test.each(['{"version": 2, "people": []}', '{"version": 1, "peo'])(
  'a book that cannot be read is not overwritten: %s',
  async (text) => {
    const mail = await start();
    writeBook(text);
    await mail.keys('\x1bA<enter><enter><enter>');
    expect(mail.notice()).toContain('Cannot read the address book');
    expect(readFileSync(join(stateFolder(), 'address-book.json'), 'utf8')).toBe(text);
  },
);
