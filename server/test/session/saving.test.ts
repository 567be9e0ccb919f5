import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { maildir, mbox, messageText } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/session.ts';

const abc = [{ subject: 'a' }, { subject: 'b' }, { subject: 'c' }];
const subjects = async (path) => (await open(path)).rows();
const names = (folder) => ['cur', 'new'].flatMap((part) => readdirSync(join(folder, part)));
const quiet = 'unset confirmappend confirmcreate\n';

async function filing(inbox, muttrc = '') {
  const folder = scratch();
  const mail = await open(inbox, `set folder=${folder}\n${muttrc}`);
  return { mail, folder, at: (name) => join(folder, name), asked: () => mail.editor.prompts.at(-1).message };
}

test.each(['mbox', 'MMDF', 'MH', 'Maildir'])('saving to a new %s moves the message at the next sync', async (type) => {
  const inbox = maildir(...abc);
  const { mail, at } = await filing(inbox, `set mbox_type=${type}`);
  await mail.keys('s=kept<enter>y');
  expect([mail.notice(), mail.selected()]).toEqual(['Saved 1 message to =kept.', 'b']);
  expect([await subjects(at('kept')), names(inbox).length]).toEqual([['a'], 3]);
  await mail.keys('C.<enter>y$y');
  expect([await subjects(at('kept')), mail.rows()]).toEqual([
    ['a', 'b'],
    ['b', 'c'],
  ]);
});

test('a refusal at either question writes and deletes nothing', async () => {
  const { mail, at, asked } = await filing(maildir(...abc));
  await mail.keys('s=kept<enter>');
  expect([asked(), existsSync(at('kept'))]).toEqual(['Create the mailbox =kept?', false]);
  await mail.keys('C=kept<enter>ys=kept<enter>');
  expect(asked()).toBe('Add to the mailbox =kept?');
  await mail.keys('s=kept<enter>n');
  await mail.keys('$y');
  expect([await subjects(at('kept')), mail.rows()]).toEqual([['a'], ['a', 'b', 'c']]);
});

test('tagged messages go together, and lose their tags', async () => {
  const { mail, at } = await filing(mbox(...abc), quiet);
  await mail.keys('<first-entry>tjt;s=kept<enter>');
  expect(mail.rows('%Z%s').map((row) => row.replaceAll(' ', ''))).toEqual(['NDa', 'Nb', 'NDc']);
  expect(await subjects(at('kept'))).toEqual(['a', 'c']);
});

test('a file that is no mailbox is left alone, and the message is not deleted', async () => {
  const { mail, at } = await filing(maildir(...abc), quiet);
  writeFileSync(at('notes'), 'milk\n');
  await mail.keys('s=notes<enter>');
  expect(mail.notice()).toContain(`Cannot add to ${at('notes')}`);
  await mail.keys('$');
  expect([readFileSync(at('notes'), 'utf8'), mail.rows()]).toEqual(['milk\n', ['a', 'b', 'c']]);
});

test.each([
  [{ from: 'Ann.B@Example.org' }, '', '=ann.b'],
  [{ from: 'Ann@Example.org' }, 'set save_address', '=ann@example.org'],
  [{ headers: ['Reply-To: desk@example.org'] }, '', '=desk'],
  [{}, 'set from=ann@example.org', '=bo'],
  [{ from: '../../x@example.org' }, '', '=_._.._x'],
  [{}, 'save-hook nobody =no\nsave-hook ann =first\nsave-hook . =second', '=first'],
  [{}, 'fcc-save-hook ~A =%{%Y/%m}-%u', '=2024/01-ann'],
  [{ subject: '../../up' }, 'save-hook ~A =%s', '=_._.._up'],
  [{ subject: '..' }, 'save-hook ~A =%s/x', '=_./x'],
])('the offer for %j under "%s" is %s', async (message, muttrc, offer) => {
  const { mail, at } = await filing(maildir(message), quiet + muttrc);
  await mail.keys('s<enter>');
  expect([mail.notice(), existsSync(at(offer.slice(1)))]).toEqual([`Saved 1 message to ${offer}.`, true]);
});

test('decode-copy stores plain text', async () => {
  const headers = ['Content-Type: text/plain; charset=latin1', 'Content-Transfer-Encoding: base64', 'X-Noise: 1'];
  const { mail, at } = await filing(maildir({ headers, body: 'Y2Fm6Qo=\n' }), `${quiet}set trash==Trash`);
  await mail.keys('<decode-copy>=whole<enter>:set copy_decode_weed<enter><decode-save>=weeded<enter>$y');
  expect(readFileSync(at('whole'), 'utf8')).toMatch(/X-Noise[^]*charset=utf-8[^]*\n\ncafé\n/);
  expect([readFileSync(at('weeded'), 'utf8').includes('X-Noise'), mail.rows()]).toEqual([false, []]);
  expect(readFileSync(at('Trash'), 'utf8')).toContain('Y2Fm6Qo=');
});

test.each([maildir, mbox])('a message can be saved to the mailbox that it is in (%#)', async (make) => {
  const inbox = make(...abc);
  await (await open(inbox, quiet)).keys('s^<enter>$y');
  expect((await subjects(inbox)).toSorted()).toEqual(['a', 'b', 'c']);
});

test('from a read-only mailbox, saving copies', async () => {
  const inbox = maildir(...abc);
  const { mail, at } = await filing(inbox, `${quiet}set read_only`);
  await mail.keys('s=kept<enter>');
  expect([mail.notice(), await subjects(at('kept'))]).toEqual([expect.stringContaining('read-only'), ['a']]);
  await mail.keys('C^<enter>');
  expect([mail.notice(), names(inbox).length]).toEqual([expect.stringContaining('Cannot add'), 3]);
});

test('a copy in $trash has a fresh name, the same bytes and flags, and no T', async () => {
  const inbox = maildir({ subject: 'a', body: 'From here\n' });
  renameSync(join(inbox, 'new', names(inbox)[0]), join(inbox, 'cur/170.a.host,U=7:2,FS'));
  const { mail, at } = await filing(inbox, 'set trash==Trash mbox_type=Maildir');
  await mail.keys('d$yy');
  const [name] = names(at('Trash'));
  expect([name, names(inbox)]).toEqual([expect.stringMatching(/^(?!.*U=7).*:2,FS$/), []]);
  expect(readFileSync(at(`Trash/cur/${name}`), 'utf8')).toBe(messageText({ subject: 'a', body: 'From here\n' }));
});

test('saved and purged mail skips $trash, unless it is deleted afresh', async () => {
  const inbox = mbox(...abc, { subject: 'd' }, { subject: 'e' });
  const { mail, at } = await filing(inbox, `${quiet}set trash==Trash\nunset resolve`);
  await mail.keys('s=kept<enter>J<purge-message>J<purge-message>udJd$y');
  expect([await subjects(at('Trash')), mail.rows()]).toEqual([['c', 'd'], ['e']]);
  await mail.keys('c=Trash<enter>d$y');
  expect(await subjects(at('Trash'))).toHaveLength(1);
});

test('nothing is purged while $trash cannot be written', async () => {
  const inbox = maildir(...abc);
  const { mail, at } = await filing(inbox, 'set trash==Trash delete=yes');
  await mail.keys('d$n');
  expect(mail.notice()).toContain('Nothing was purged');
  writeFileSync(at('Trash'), 'not mail\n');
  await mail.keys('q');
  expect([mail.notice(), mail.rows(), names(inbox).length]).toEqual([
    expect.stringContaining('Cannot add'),
    ['a', 'b', 'c'],
    3,
  ]);
});

test('$maildir_trash marks the file and leaves it', async () => {
  const inbox = maildir({});
  await (await open(inbox, 'set maildir_trash')).keys('dq');
  expect(names(inbox)).toEqual([expect.stringMatching(/:2,T$/)]);
});

const someRead = [
  { subject: 'read', seen: true },
  { subject: 'flagged', seen: true, flagged: true },
  { subject: 'deleted', seen: true },
  { subject: 'unread' },
];

test.each([
  ['set move=ask-no', 'yn', ['read', 'flagged'], ['deleted', 'unread']],
  ['set move=yes keep_flagged trash==Trash', 'y', ['read'], ['flagged', 'unread']],
  ['set move=yes flag_safe', 'y', ['read'], ['flagged', 'unread']],
  ['set move=ask-no', 'ny', [], ['read', 'flagged', 'unread']],
  ['set move=yes spoolfile==other', 'y', [], ['read', 'flagged', 'unread']],
  ['set move=yes spoolfile==other mbox==no\nmbox-hook inbox =old', 'y', ['read', 'flagged'], ['unread']],
  ['set move=yes mbox=!', 'y', [], ['read', 'flagged', 'unread']],
])('quitting under "%s", answering %s', async (muttrc, answers, moved, left) => {
  const inbox = mbox(...someRead);
  const { mail, at } = await filing(inbox, `${quiet}set spoolfile=${inbox} mbox==old\n${muttrc}`);
  await mail.keys(`3<enter>dq${answers}`);
  expect(mail.editor.update.views).toEqual([]);
  expect([existsSync(at('old')) ? await subjects(at('old')) : [], await subjects(inbox)]).toEqual([moved, left]);
});

test('an emptied file goes under nosave_empty, unless it is the inbox', async () => {
  const [plain, spool, kept] = [mbox({}), mbox({}), mbox({})];
  const mail = await open(plain, `set nosave_empty delete=yes spoolfile=${spool}`);
  await mail.keys('d$c!<enter>dq');
  await (await open(kept)).keys('dqy');
  expect([plain, spool, kept].map((path) => existsSync(path))).toEqual([false, true, true]);
});

test('after toggle-write, changes show but are not written', async () => {
  const inbox = mbox(...abc);
  const before = readFileSync(inbox, 'utf8');
  const mail = await open(inbox, 'set delete=yes status_format=%r');
  await mail.keys('%dF$');
  expect([mail.notice(), mail.view().status]).toEqual([expect.stringContaining('toggle-write'), '%']);
  await mail.session.close(mail.view().uri);
  await (await open(inbox, 'set delete=yes')).keys('%dq');
  expect(readFileSync(inbox, 'utf8')).toBe(before);
  await (await open(inbox, 'set delete=yes')).keys('%d%q');
  expect(await subjects(inbox)).toEqual(['b', 'c']);
});

test("a mailbox is left under its own settings, before the next one's hooks", async () => {
  const other = mbox({ subject: 'x' }, { subject: 'y' });
  const hooks = `folder-hook . 'set trash==Trash sort=date'\nfolder-hook ${other} 'set trash="" sort=reverse-date'`;
  const { mail, at } = await filing(maildir(...abc), `${quiet}set delete=yes\n${hooks}`);
  mkdirSync(at('plain'));
  await mail.keys('dc=plain<enter>');
  expect([mail.rows(), existsSync(at('Trash'))]).toEqual([['a', 'b', 'c'], false]);
  await mail.keys(`c${other}<enter>`);
  expect([mail.rows(), await subjects(at('Trash'))]).toEqual([['y', 'x'], ['a']]);
});

test('shortcuts name the previous mailbox, and a relative name follows cd', async () => {
  const other = mbox({ subject: 'x' });
  const mail = await open(maildir(...abc), `cd ${dirname(other)}`);
  await mail.keys('c-<enter>');
  expect(mail.notice()).toBe('"-" stands for no mailbox yet.');
  await mail.keys('cinbox<enter>');
  expect(mail.rows()).toEqual(['x']);
  await mail.keys('c!!<enter>');
  expect(mail.rows()).toEqual(['a', 'b', 'c']);
});
