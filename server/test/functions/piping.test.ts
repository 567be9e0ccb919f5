import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { maildir, mbox, messageText } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/session.ts';

const encoded = {
  subject: '=?utf-8?q?Caf=C3=A9?=',
  headers: ['Content-Type: text/plain; charset=iso-8859-1', 'Content-Transfer-Encoding: quoted-printable'],
  body: 'd=E9j=E0\tvu\n',
};
const short = (subject: string) => ({ raw: `Subject: ${subject}\n\nx\n` });

/** A session whose terminal really runs its programs, in a folder of their own. */
async function withTerminal(folder: string, muttrc = '') {
  const [cwd, tmp] = [scratch(), scratch()];
  const runs = [];
  const runInTerminal = async (params) => {
    runs.push(params);
    const [program, ...words] = params.command;
    return spawnSync(program, words, { cwd: params.cwd, env: { ...process.env, ...params.env } }).status;
  };
  const mail = await open(folder, `cd ${cwd}\nset tmpdir=${tmp} sort=mailbox-order\n${muttrc}`, {
    frontend: { runInTerminal },
  });
  return { ...mail, runs, tmp, out: () => readFileSync(join(cwd, 'out'), 'utf8') };
}

describe('pipe-message', () => {
  test('feeds the exact bytes to the whole command line, and leaves no file behind', async () => {
    const mail = await withTerminal(maildir(encoded));
    await mail.keys('|true; cat | cat > out # a comment<enter>');
    expect(mail.out()).toBe(messageText(encoded));
    expect([mail.runs[0].wait, readdirSync(mail.tmp)]).toEqual([true, []]);
  });

  test('sends messages from an mbox as an mbox', async () => {
    const mail = await withTerminal(mbox({ body: '>From here\n' }, {}));
    await mail.keys('<first-entry>tt;|grep "From " > out<enter>');
    expect(mail.out()).toMatch(/^From ann@example.org .* 202\d\n>From here\nFrom ann@example.org .*\n$/);
  });

  test('keeps the input private', async () => {
    const mail = await withTerminal(maildir({}));
    await mail.keys(`|ls -ld ${mail.tmp}/* ${mail.tmp}/*/* | cut -c1-10 > out<enter>`);
    expect(mail.out()).toBe('drwx------\n-rw-------\n');
  });

  test.each([
    ['set pipe_decode', false],
    ['set pipe_decode nopipe_decode_weed', true],
    [`message-hook ~A 'set pipe_decode noweed'`, true],
  ])('decodes with %s', async (muttrc, hasAllHeaders) => {
    const mail = await withTerminal(maildir(encoded), muttrc);
    await mail.keys('<display-message>|cat > out<enter>');
    expect(mail.out()).toMatch(/Subject: Café\n.*\ndéjà\tvu\n$/s);
    expect(mail.out().includes('Message-ID')).toBe(hasAllHeaders);
  });

  test.each([
    ['', 'Subject: A\n\nx\n--Subject: C\n\nx\n--!', [true]],
    ['set pipe_split', 'Subject: A\n\nx\n--!Subject: C\n\nx\n--!', [false, true]],
    ['unset wait_key', 'Subject: A\n\nx\n--Subject: C\n\nx\n--!', [false]],
  ])('sends tagged messages with "%s"', async (muttrc, expected, waits) => {
    const mail = await withTerminal(maildir(short('A'), short('B'), short('C')), `set pipe_sep=--\n${muttrc}`);
    await mail.keys('<first-entry>t<last-entry>t;|cat >> out; printf ! >> out<enter>');
    expect([mail.out(), mail.runs.map(({ wait }) => wait)]).toEqual([expected, waits]);
  });

  test('a failed command stops the macro before it deletes the message', async () => {
    const mail = await withTerminal(maildir({}));
    await mail.keys('|no-such-program<enter><delete-message>');
    expect(mail.notice()).toBe('no-such-program ended with status 127: command not found.');
    expect([mail.selected('%S'), readdirSync(mail.tmp)]).toEqual(['N', []]);
  });

  test('an empty command does nothing', async () => {
    const mail = await withTerminal(maildir({}));
    await mail.keys('|<enter>');
    expect(mail.runs).toEqual([]);
  });
});

describe('print-message', () => {
  test('asks first, and prints decoded text', async () => {
    const mail = await withTerminal(maildir(encoded), `set print_command='cat > out'`);
    await mail.keys('pn');
    expect(mail.runs).toEqual([]);
    await mail.keys('py');
    expect(mail.out()).toMatch(/déjà\tvu\n$/);
    expect(mail.notice()).toBe('Printed the message.');
  });

  test.each([
    ['', 1],
    ['print_split', 2],
  ])('ends each tagged message with a form feed, with "%s"', async (setting, runs) => {
    const muttrc = `set print=yes print_command='cat >> out' noprint_decode ${setting}`;
    const mail = await withTerminal(maildir(short('A'), short('B')), muttrc);
    await mail.keys('<first-entry>tt;p');
    expect([mail.out(), mail.runs.length]).toEqual(['Subject: A\n\nx\n\fSubject: B\n\nx\n\f', runs]);
  });

  test.each([
    ['', 'Cannot print: $print_command is empty.'],
    ['exit 3', 'exit 3 ended with status 3.'],
  ])('never claims to have printed with "%s"', async (command, notice) => {
    const mail = await withTerminal(maildir({}), `set print=yes print_command='${command}'`);
    await mail.keys('p');
    expect(mail.notice()).toBe(notice);
  });
});

describe('shell-escape', () => {
  test("runs in the muttrc's folder and environment, even with no mail", async () => {
    const mail = await withTerminal(maildir(), 'setenv GREETING hello');
    await mail.keys('!echo $GREETING > out<enter>');
    expect(mail.out()).toBe('hello\n');
  });

  test('starts $shell when given no command', async () => {
    const mail = await withTerminal(maildir({}), `set shell='echo started > out; false'`);
    await mail.keys('!<enter>');
    expect([mail.out(), mail.runs[0].wait, mail.notice()]).toEqual(['started\n', false, undefined]);
  });
});
