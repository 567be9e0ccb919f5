import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodeHeaderText, withHeader } from '../../src/message/edit-headers.ts';
import { parseEnvelope } from '../../src/message/envelope.ts';
import { maildir, mbox, messageText } from '../support/mail.ts';
import { open } from '../support/session.ts';

test('any label reads back, and taking it off restores every byte', () => {
  const label = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 80 }).filter((text) => text === text.trim());
  const property = fc.property(label, fc.constantFrom('\n', '\r\n'), fc.uint8Array(), (text, newline, body) => {
    const message = Buffer.concat([Buffer.from(messageText({}).replaceAll('\n', newline)), body]);
    const labelled = withHeader(message, 'X-Label', encodeHeaderText(text));
    expect(parseEnvelope(labelled, { assumed: [] }).label).toBe(text);
    expect(withHeader(labelled, 'x-label', undefined)).toEqual(message);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['a: 1\n 2\nB: x\nA: 3\n\nA: body\n', 'A: new\nB: x\n\nA: body\n'],
  ['B: x', 'B: x\nA: new\n'],
  ['\nbody\n', 'A: new\n\nbody\n'],
  ['just text\n', 'A: new\n\njust text\n'],
])('setting a header in %j', (before, after) => {
  expect(String(withHeader(Buffer.from(before), 'A', 'new'))).toBe(after);
});

const thread = [
  { subject: 'a', id: 'a@x' },
  { subject: 'b', id: 'b@x', references: ['a@x'] },
  { subject: 'c', id: 'c@x', references: ['a@x', 'b@x'] },
  { subject: 'd', id: 'd@x' },
];
const shape = (mail) => mail.rows('%s%E').map((row) => row.replace(/[^a-z\d]/g, ''));

describe.each([maildir, mbox])('in a store (%#)', (make) => {
  test('a label is set, offered again and removed, and unsynced flags stay', async () => {
    const inbox = make({}, {});
    const mail = await open(inbox, 'unset resolve');
    await mail.keys('FYgrün<enter>Y!<enter>');
    expect([mail.rows('%y'), mail.selected('%s%Z')]).toEqual([['grün!', ''], 'Message 1N !']);
    await mail.keys('tJt;Yboth<enter>$');
    expect((await open(inbox)).rows('%y')).toEqual(['both', 'both']);
    await mail.keys(';Y<enter>');
    expect(mail.rows('%y')).toEqual(['', '']);
  });

  test('a broken thread takes its replies along, and can be linked elsewhere', async () => {
    const inbox = make(...thread);
    const mail = await open(inbox);
    await mail.keys('2<enter>#$');
    expect([shape(await open(inbox)), mail.selected()]).toEqual([['a1', 'b2', 'c2', 'd1'], 'b']);
    await mail.keys('t4<enter>&');
    expect([shape(mail), mail.selected()]).toEqual([['a1', 'd3', 'b3', 'c3'], 'd']);
    await mail.keys('t4<enter>&');
    expect(mail.notice()).toContain('one of its own replies');
  });

  async function editing(change, options = {}) {
    const inbox = make({ subject: 'before' });
    const seen = {};
    const showFile = async ({ path, as }) => {
      Object.assign(seen, { path, as, mode: statSync(path).mode & 0o777 });
      writeFileSync(path, await change(readFileSync(path, 'utf8'), inbox));
      return true;
    };
    const mail = await open(inbox, '', { frontend: { showFile }, ...options });
    await mail.keys('<display-message>e');
    return { mail, seen, stored: async () => (await open(inbox)).rows() };
  }

  test('an edit replaces the message, in the pager too', async () => {
    const { mail, seen, stored } = await editing((text) => text.replace('before', 'after'));
    expect([await stored(), mail.lines()]).toEqual([['after'], expect.arrayContaining(['Subject: after'])]);
    expect([seen.as, seen.mode, existsSync(seen.path)]).toEqual(['edit', 0o600, false]);
  });

  test.each([
    [(text) => text, 'not changed'],
    [() => '\n', 'empty'],
    [() => 'no headers here\n', 'Your version is kept'],
    [() => Promise.reject(new Error('the editor died')), 'the editor died'],
  ])('the original outlasts a failed edit (%#)', async (change, notice) => {
    const { mail, stored } = await editing(change);
    expect([await stored(), mail.notice()]).toEqual([['before'], expect.stringContaining(notice)]);
  });

  test('an edit that cannot be stored is kept', async () => {
    const { mail, seen } = await editing((text, inbox) => {
      rmSync(inbox, { recursive: true });
      return `${text}More.\n`;
    });
    expect([mail.notice(), readFileSync(seen.path, 'utf8')]).toEqual([
      expect.stringContaining(seen.path),
      expect.stringContaining('More.'),
    ]);
  });

  test('a read-only message is not offered for editing', async () => {
    const { mail, seen } = await editing(String, { readOnly: true });
    expect([mail.notice(), seen]).toEqual([expect.stringContaining('read-only'), {}]);
  });
});

test('a changed message stays within the limit', async () => {
  const mail = await open(maildir({ headers: ['X-Label: old'] }, {}));
  await mail.keys('l~y old<enter>Y<kill-line>new<enter>');
  expect(mail.rows('%y')).toEqual(['new']);
});

test('the session can end while a message is being edited', async () => {
  const frontend = { showFile: () => new Promise(() => void (ended = mail.session.end())) };
  let ended;
  const mail = await open(maildir({}), '', { frontend });
  await mail.keys('e');
  expect(await ended).toBe(true);
});

test("NeoMutt's e shows the source of read-only mail", async () => {
  const mail = await open(maildir({ body: '\x1b[2J\n' }), '# lurcher: dialect=neomutt', { readOnly: true });
  await mail.keys('e');
  expect(mail.lines()).toContain('Message-ID: <m0@example.org>');
  expect(mail.lines().join('')).not.toContain('\x1b');
});
