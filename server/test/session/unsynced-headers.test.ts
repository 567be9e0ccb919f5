import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { maildir, mbox } from '../support/mail.ts';
import { open } from '../support/session.ts';

const thread = [
  { subject: 'a', id: 'a@x', seen: true },
  { subject: 'b', id: 'b@x', seen: true, references: ['a@x'] },
  { subject: 'c', id: 'c@x', seen: true },
];
const changeAll = '1<enter>Ywork<enter>2<enter>#t3<enter>&';
const changed = ['a1work', 'c2', 'b2'];
const shape = (mail) => mail.rows('%s%E%y').map((row) => row.replace(/[^a-z\d]/g, ''));
const labels = async (path) => (await open(path)).rows('%y');
const onDisk = (path) =>
  statSync(path).isFile()
    ? readFileSync(path, 'latin1')
    : readdirSync(path)
        .map((name) => `${name}\n${onDisk(join(path, name))}`)
        .join('');

describe.each([maildir, mbox])('labels and links in a store (%#)', (make) => {
  test('show at once, and exit drops them', async () => {
    const inbox = make(...thread);
    const before = onDisk(inbox);
    const mail = await open(inbox, 'set quit=yes');
    await mail.keys(changeAll);
    expect(shape(mail)).toEqual(changed);
    await mail.keys('xy');
    expect([mail.session.views.all, onDisk(inbox)]).toEqual([[], before]);
  });

  test.each([
    ['sync', (mail) => mail.keys('$')],
    ['quit', (mail) => mail.keys('q')],
    ['changing folder', (mail) => mail.keys(`c${maildir({})}<enter>`)],
    ['closing the editor', (mail) => mail.session.end()],
  ])('are written by %s', async (_, leave) => {
    const inbox = make(...thread);
    const mail = await open(inbox);
    await mail.keys(changeAll);
    await leave(mail);
    expect(shape(await open(inbox))).toEqual(changed);
  });

  test('reach patterns, the pager and copies, and a sync keeps the place', async () => {
    const [inbox, other] = [make(...thread), make({})];
    const mail = await open(inbox, 'unset confirmappend resolve\nunignore x-label');
    await mail.keys(`2<enter><display-message>Ywork<enter>C${other}<enter>`);
    expect(mail.lines()).toContain('X-Label: work');
    expect([await labels(other), await labels(inbox)]).toEqual([expect.arrayContaining(['work']), ['', '', '']]);
    await mail.keys('$');
    expect(mail.lines()).toContain('X-Label: work');
    await mail.keys('qY<kill-line>play<enter>l~y play ~h play<enter>Y<kill-line>rest<enter>$');
    expect([mail.rows('%y'), mail.selected('%y')]).toEqual([['rest'], 'rest']);
  });

  test.each([
    ['flags it and purges another', '2<enter>F1<enter>d$', ['mine', '']],
    ['rewrites it', '2<enter>#$', ['', 'mine', '']],
    ['purges it', '2<enter>d$', ['', '']],
  ])('a sync succeeds after another program %s', async (_, keys, expected) => {
    const inbox = make(...thread);
    const mail = await open(inbox);
    await mail.keys('2<enter>Ymine<enter>');
    await (await open(inbox, 'set delete=yes')).keys(keys);
    await mail.keys('$');
    expect([mail.rows('%y'), await labels(inbox)]).toEqual([expected, expected]);
  });

  test('go to $trash with a purged message', async () => {
    const [inbox, trash] = [make(...thread), make({})];
    await (await open(inbox, `set delete=yes trash=${trash}`)).keys('1<enter>Ygone<enter>1<enter>d$');
    expect([await labels(inbox), await labels(trash)]).toEqual([['', ''], expect.arrayContaining(['gone'])]);
  });
});

test('a label that is taken back leaves nothing to write', async () => {
  const mail = await open(maildir({ seen: true }));
  await mail.keys('Ywork<enter>Y<kill-line><enter>$');
  expect(mail.notice()).toBe('There is nothing to write.');
});

test('after toggle-write a label stays in memory', async () => {
  const inbox = maildir({});
  const mail = await open(inbox);
  await mail.keys('%Ywork<enter>');
  expect(mail.rows('%y')).toEqual(['work']);
  await mail.session.end();
  expect(await labels(inbox)).toEqual(['']);
});

test("the label prompt completes the mailbox's labels, unsynced ones too", async () => {
  const mail = await open(maildir({ headers: ['X-Label: to do'] }, {}, {}, {}));
  await mail.keys('2<enter>Yto<tab><enter>3<enter>Ywork<enter>4<enter>Yw<tab><enter>');
  expect(mail.rows('%y')).toEqual(['to do', 'to do', 'work', 'work']);
});

test('editing the source overrules an unsynced label', async () => {
  const inbox = maildir({});
  const showFile = async ({ path }) => {
    writeFileSync(path, readFileSync(path, 'utf8').replace('X-Label: work', 'X-Label: play'));
    return true;
  };
  const mail = await open(inbox, '', { frontend: { showFile } });
  await mail.keys('Ywork<enter>e$');
  expect([mail.rows('%y'), await labels(inbox)]).toEqual([['play'], ['play']]);
});

test('a label is written while a deleted attachment, spared once, stays marked', async () => {
  const body = '--b\n\ntext\n--b\nContent-Type: application/pdf\n\nsecret\n--b--\n';
  const inbox = maildir({ headers: ['Content-Type: multipart/mixed; boundary=b'], body });
  const mail = await open(inbox);
  await mail.keys('v<last-entry>dqYwork<enter>$n');
  expect(onDisk(inbox)).toMatch(/X-Label: work.*secret/s);
  await mail.keys('$y');
  expect([onDisk(inbox).includes('secret'), await labels(inbox)]).toEqual([false, ['work']]);
});
