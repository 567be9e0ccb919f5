import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lurcher } from '../support/lurcher.ts';
import { maildir } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';

const five = () => maildir({}, {}, {}, {}, {});
const print = (folder, ...args) => lurcher(['print', '-f', folder, '-e', 'set index_format=%s', ...args]);

test('print shows the rows around the selection, and writes nothing that the keys did not sync', () => {
  const folder = five();
  expect(print(folder, '--keys', 'Fjj', '--rows', '3')).toEqual({
    status: 0,
    stdout: 'Message 3\nMessage 4\nMessage 5\n',
    stderr: '',
  });
  expect(readdirSync(join(folder, 'cur'))).toEqual([]);
  expect(print(folder, '--keys', '<display-message>$').stdout).toMatch(/^Subject: Message 1\n[^]*\nHello\.\n$/m);
  expect(readdirSync(join(folder, 'cur'))).toHaveLength(1);
});

test.each([
  [['--keys', 'c'], 1, 'The keys ran out at the prompt "Open mailbox (? to browse):"'],
  [['--keys', '9<enter>'], 1, 'There is no message 9.'],
  [['-f', '/no/such/box'], 1, '/no/such/box'],
  [['-F', '/no/such/rc'], 1, '/no/such/rc'],
  [['--width', 'wide'], 2, '--width needs a whole number above 0, not "wide"'],
  [['--dialect', 'elm'], 2, '--dialect takes muttng, mutt, neomutt, not "elm"'],
  [['--nope'], 2, 'there is no option --nope'],
])('print %j fails', (args, status, message) => {
  expect(print(five(), ...args)).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
});

test('a bad line is reported with its place, and the rest loads', () => {
  const file = join(scratch({ rc: 'set bogus=1\nset realname=\'A "B" \\\'\nunset weed\n' }), 'rc');
  expect(lurcher(['-F', file, '-Q', 'realname', '-Q', 'weed'])).toEqual({
    status: 0,
    stdout: 'realname="A \\"B\\" \\\\"\nweed="no"\n',
    stderr: expect.stringContaining(`${file}:1:5: error:`),
  });
});

test('-T prints the changed variables, and -t all of them', () => {
  expect(lurcher(['-n', '-e', 'set wrap=72', '-T']).stdout).toBe('wrap="72"\n');
  expect(lurcher(['-n', '-t']).stdout).toContain('\nsort="date"\n');
});

test('--help and --version', () => {
  expect(lurcher(['--help']).stdout).toContain('lurcher demo');
  expect(lurcher(['--version']).stdout).toMatch(/^lurcher \d+\.\d+\.\d+\n$/);
});

test('without an editor, demo prints the index and says how to go on', () => {
  expect(lurcher(['demo'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Welcome to Lurcher[^]*lurcher demo nvim/),
  });
});

test("mutt's options choose the first screen", () => {
  const [empty, read, fresh] = [maildir(), maildir({ seen: true }), maildir({ subject: 'Fresh' })];
  const setup = ['-e', `mailboxes ${read} ${fresh}`, '-e', `set folder_format=%f postponed=${five()}`];
  expect(print(read, ...setup, '-Z').stdout).toBe('Fresh\n');
  expect(print(read, '-e', `mailboxes ${read}`, '-Z')).toMatchObject({
    status: 1,
    stderr: 'lurcher: No mailbox has new mail.\n',
  });
  expect(print(empty, '-z')).toMatchObject({ status: 1, stderr: `lurcher: ${empty} is empty.\n` });
  expect(print(read, '-z').stdout).toBe('Message 1\n');
  expect(print(read, ...setup, '-y').stdout).toMatch(/inbox\/?\n.*inbox\/?\n$/);
  expect(print(read, ...setup, '-p').stdout).toContain('Message 5');
  expect(print(read, '-G').stderr).toContain('nntp_host');
});

test('-D prints every variable, and -d and -E say why they are not offered', () => {
  expect(lurcher(['-n', '-D']).stdout).toBe(lurcher(['-n', '-t']).stdout);
  expect(lurcher(['-d', '2'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('a log could hold secrets'),
  });
  expect(lurcher(['-E', 'a@example.org'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(':Lurcher mailto:'),
  });
});
