import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { beforeEach, expect, test, vi } from 'vitest';
import { convertElmorc } from '../../src/cli/elmo/convert.ts';
import { equivalents } from '../../src/cli/elmo/functions.ts';
import { isImplemented } from '../../src/functions/all.ts';
import { findFunction, isFunctionName } from '../../src/muttrc/catalog/functions.ts';
import { Config } from '../../src/muttrc/config.ts';
import { runCommand } from '../../src/muttrc/load.ts';
import { popServer, subjectsIn } from '../pop/server.ts';
import { freshState } from '../sending/post.ts';
import { lurcher } from '../support/lurcher.ts';
import { deliver, type Mail, maildir } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';
import { keepingSendmail } from '../support/sendmail.ts';
import { open } from '../support/session.ts';

const fixture = (name: string) => fileURLToPath(new URL(`../../../test-fixtures/elmo/${name}`, import.meta.url));
const elmorc = readFileSync(fixture('elmorc'), 'utf8');
const account = await popServer();
const box = (name: string) => join(homedir(), 'post', name);

beforeEach(() => {
  freshState();
  rmSync(box(''), { recursive: true, force: true });
  for (const name of ['incoming', 'gone', 'tides', 'racing', 'office'])
    for (const part of ['cur', 'new', 'tmp']) mkdirSync(join(box(name), part), { recursive: true });
  writeFileSync(join(homedir(), '.sig-harbour'), 'Berth 9\n');
});

const writing = 'set realname=Robin fast_reply include=yes abort_unmodified=no recall=no sort=date';
const imported = (mails: Mail[], more = '') =>
  open(maildir(...mails), `${convertElmorc(elmorc).text}${writing}\n${more}`);

async function fetching(...mails: (Mail | string)[]) {
  const server = account(...mails);
  const { text } = convertElmorc(
    elmorc.replace('1100', `${server.dovecot.ports.pop3}`).replace('username: robin', `username: ${server.user}`),
  );
  return { server, mail: await open(box('incoming'), `${text}${server.muttrc}`) };
}

test('the command prints a configuration that lints clean, and lists the rest by line', () => {
  const { status, stdout, stderr } = lurcher(['import', 'elmo', fixture('elmorc')]);
  expect(status).toBe(0);
  expect(stderr.replaceAll(`${fixture('elmorc')}:`, '').split('\n')).toEqual([
    expect.stringMatching(/^3: editor is not needed/),
    '15: the password is not copied; Lurcher asks for it',
    '25: the state help has no keys of its own here',
    expect.stringMatching(/^78: translate is not needed/),
    '',
  ]);
  expect(stdout).not.toContain('hunter2');
  const lint = lurcher(['lint', '--format', 'json', join(scratch({ lurcherrc: stdout }), 'lurcherrc')]);
  expect(JSON.parse(lint.stdout).filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(lurcher(['import', 'elmo', '/nowhere']).stderr).toBe(
    'lurcher: Cannot read /nowhere: no such file or folder.\n',
  );
});

test('every function that an import can name exists and acts', () => {
  for (const { menu, ours } of equivalents.values()) {
    if (ours === 'noop' || ours.startsWith('<')) continue;
    expect([ours, menu === 'generic' ? isFunctionName(ours) : Boolean(findFunction(menu, ours))]).toEqual([ours, true]);
    if (menu !== 'editor') expect([ours, isImplemented(ours)]).toEqual([ours, true]);
  }
});

test('each way to spell a key works', async () => {
  const mail = await imported([
    { subject: 'C', seen: true },
    { subject: 'A', seen: true },
    { subject: 'B', seen: true },
  ]);
  for (const [keys, subject] of [
    ['\x1bg', 'C'],
    ['x', 'A'],
    ['\x18', 'B'],
  ]) {
    await mail.type(keys);
    expect(mail.selected()).toBe(subject);
  }
  await mail.keys('<f2>(');
  expect(mail.rows('%S%s')).toEqual(['*A', '*B', '*C']);
  await mail.type('B');
  expect(mail.view().menu).toBe('book');
});

test('a hook follows its function, but not from within a macro', async () => {
  const mail = await imported([{}, {}, {}]);
  await mail.type('t');
  expect(mail.selected()).toBe('Message 2');
  await mail.type('p');
  expect([mail.selected(), mail.rows('%S')]).toEqual(['Message 2', ['*', '*', 'N']]);
});

test('a macro reads on from the pager, and the help describes it', async () => {
  const mail = await imported([{}, { seen: true }, { body: 'Third.\n' }]);
  await mail.type('\rn');
  expect(mail.lines()).toContain('Third.');
  await mail.type('?');
  expect(mail.lines().join('\n')).toMatch(/^n +read_on +show what I have not read yet/m);
});

test('sending closes the pager, and the mail waits until the outbox is flushed', async () => {
  const sendmail = keepingSendmail();
  const mail = await imported([{}], sendmail.muttrc);
  await mail.keys('<enter>r<send-message>');
  expect([mail.view().menu, sendmail.sent()]).toEqual(['index', []]);
  await mail.keys('<flush-outbox>');
  await expect.poll(() => sendmail.sent().length).toBe(1);
});

test('in the address book, selecting moves on and writing closes it', async () => {
  const mail = await imported(
    [{}],
    'alias ann Ann <ann@example.org>\nalias bo Bo <bo@example.net>\nalias cy Cy <cy@example.net>\nset autoedit',
  );
  await mail.type('Bttm');
  expect(mail.draft()).toContain('To: Ann <ann@example.org>, Bo <bo@example.net>\n');
  expect(mail.session.views.all.map(({ menu }) => menu)).not.toContain('book');
});

test('rules in prose file fetched mail: all conditions, or any alternative; the rest stays in the inbox', async () => {
  const { mail } = await fetching(
    'New tides (UK)',
    { subject: 'The regatta', to: 'Crew@example.org' },
    'A regatta for others',
    { subject: 'Dues', from: 'office@harbour.example' },
    { subject: 'Mooring', headers: ['Cc: berth12@example.org'] },
    { subject: 'Stray', headers: ['Cc: lost@example.org'] },
  );
  await mail.keys('<pop-fetch>');
  expect(['tides', 'racing', 'office', 'incoming'].map((name) => subjectsIn(box(name)))).toEqual([
    ['New tides (UK)'],
    ['The regatta'],
    ['Dues', 'Mooring'],
    ['A regatta for others', 'Stray'],
  ]);
  expect(mail.notice()).toContain('There is no =missing');
});

test('deleting in the POP preview moves on, and an interval checks for mail and rings', async () => {
  const { mail, server } = await fetching('One', 'Two');
  await mail.keys('<pop-preview>d');
  expect(mail.session.views.focused.cursor).toBe(1);
  await mail.keys('qy');
  expect(server.subjects()).toEqual(['Two']);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  await mail.session.input({ function: 'refresh' });
  vi.advanceTimersByTime(5 * 60_000);
  vi.useRealTimers();
  await expect.poll(() => mail.notice()).toBe('1 message to fetch from 127.0.0.1.');
  await expect.poll(() => existsSync(join(homedir(), 'bell'))).toBe(true);
});

test('a template is filled in, with the sender chosen by the recipient and the cursor at the mark', async () => {
  const mail = await imported(
    [{ subject: 'Tides', from: 'Tide List <tides@lists.example.net>' }],
    `set lurcher_template=${fixture('template')}`,
  );
  await mail.type('r');
  expect(mail.draft()).toMatch(/^From: Robin <robin\+lists@example.org>\nTo: Tide List <tides@lists.example.net>\n/);
  expect(mail.draft()).toMatch(/\nX-Fee: 5\$\n\nTide List said, for \$0:\n> Hello.\n-- \nBerth 9\n$/);
  const [{ cursor, text }] = mail.editor.drafts.values();
  expect([text.split('\n')[cursor.line], cursor.character]).toEqual(['> Hello.', 0]);
});

test.each([
  ['czech', 'f', 'Ann Example napsala:'],
  ['sailing, czech', 'm', 'Ann Example napsal:'],
  ['dutch', 'f', 'Ann Example schreef:'],
  ['czech', 'u', 'Ann Example said, for $0:'],
])('the address book (%s, %s) chooses the attribution', async (groups, sex, line) => {
  const mail = await imported([{}]);
  await mail.keys(`<book-add-from-message>Ann<tab><enter><enter><enter><enter>Bg${groups}<enter>s${sex}qr`);
  expect(mail.draft()).toContain(`From: Robin <robin@example.org>\n`);
  expect(mail.draft()).toContain(`\n\n${line}\n> Hello.\n`);
});

test('the last handler that fits opens a part, and a name gives a file its type', async () => {
  const part = (type: string) => `--b\nContent-Type: ${type}\n\nin ${type}\n`;
  const body = `${['image/png', 'text/html', 'text/csv'].map(part).join('')}--b--\n`;
  const mail = await imported([{ headers: ['Content-Type: multipart/mixed; boundary=b'], body }], 'set autoedit');
  await mail.keys('v<enter>j<enter>j<enter>');
  expect(mail.editor.terminals.map(({ command }) => command.join(' '))).toEqual([
    expect.stringMatching(/peek \S+\.png/),
    expect.stringMatching(/browse file:\/\/\S+\.html/),
  ]);
  expect(mail.lines()).toContain('in text/csv');
  await mail.keys(`qqm<attach-file>${scratch({ 'bay.chart': 'x' })}/bay.chart<enter>`);
  await mail.closeDraft();
  expect(mail.lines().join('\n')).toContain('x-chart');
});

test('text that Elmo had to translate is shown as it is', async () => {
  const folder = maildir();
  deliver(
    folder,
    { raw: Buffer.from('Content-Type: text/plain; charset=windows-1250\n\n\xb3\xf3d\x9f\n', 'latin1') },
    0,
  );
  const mail = await open(folder, convertElmorc(elmorc).text);
  await mail.type('\r');
  expect(mail.lines()).toContain('łódź');
});

test('whatever the input, the result loads without an error and runs nothing', async () => {
  const pieces = [
    ...elmorc.split(/\s+/),
    '\n',
    '\n',
    '\n',
    '`touch ~/ran`',
    '"`touch ~/ran`\'"',
    '\\',
    ';',
    '$HOME',
    '"',
    "'",
    '^',
  ];
  const lines = elmorc.split('\n');
  const edits = fc.array(fc.tuple(fc.nat(lines.length - 1), fc.nat(4), fc.constantFrom(...pieces)), { maxLength: 12 });
  const property = fc.asyncProperty(edits, async (changes) => {
    const words = lines.map((line) => line.trim().split(/\s+/));
    for (const [line, place, piece] of changes) words[line][place % words[line].length] = piece;
    const { text } = convertElmorc(words.map((line) => line.join(' ')).join('\n'));
    const { problems } = await runCommand(new Config(), text);
    expect(
      problems
        .filter(({ severity }) => severity === 'error')
        .map(({ message, line }) => `${text.split('\n')[line - 1]}: ${message}`),
    ).toEqual([]);
  });
  await fc.assert(property, { seed: 9, numRuns: 400 });
  expect(existsSync(join(homedir(), 'ran'))).toBe(false);
});
