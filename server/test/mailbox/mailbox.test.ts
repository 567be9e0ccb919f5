import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Flag } from '../../src/stores/flags.ts';
import { namesIn, opened } from '../stores/opened.ts';
import { deliver, maildir, mbox, mboxEntry } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';

test.each([
  ['missing', 'no such file or folder'],
  ['notes.txt', 'it is not a mailbox; an mbox file starts with a line like "From SENDER DATE"'],
  [
    'folder',
    'it is not a mailbox; a Maildir holds the folders cur, new and tmp, and an MH folder the file .mh_sequences',
  ],
])('opening %s says why it cannot', async (name, cause) => {
  const path = join(scratch({ 'notes.txt': 'From me to you\n', 'folder/file': '' }), name);
  await expect(opened(path)).rejects.toThrow(`Cannot open ${path}: ${cause}`);
});

test('an empty file is an empty mbox', async () => {
  const { mailbox } = await opened(mbox());
  expect([mailbox.kind, mailbox.counts().total, mailbox.byteSize]).toEqual(['mbox', 0, 0]);
});

test('the table decodes envelopes and links replies to their ancestors', async () => {
  const reply = {
    subject: '=?UTF-8?Q?caf=C3=A9?=\n noir',
    references: ['root@x', 'parent@x'],
    headers: ['Cc: a@x', 'CC: B <b@x>'],
  };
  const { table } = await opened(mbox({ id: 'root@x' }, { id: 'parent@x' }, reply, { raw: 'To: x@y\n\n' }));
  expect([table.subject(2), table.envelope(2).subject, table.subject(3)]).toEqual(['café noir', 'café noir', '']);
  expect(table.addresses(2, 'cc').map(({ address }) => address)).toEqual(['a@x', 'b@x']);
  expect(Array.from(table.ancestorHashes(2))).toEqual([table.idHash(1), table.idHash(0)]);
  expect(table.idHash(0)).not.toBe(table.idHash(1));
  expect(table.idHash(3)).toBe(0);
});

test.each([
  ['spam "X-Spam-Score: ([0-9]+)" "%1"', '7'],
  ['spam "X-Spam-Score: ([0-9]+)" "%1"; spam "(Junk|Bulk)$" "is %1"', '7,is Bulk'],
  ['spam "X-Spam-Score: ([0-9]+)" "%1"; nospam "Score: 7"', ''],
])('%s gives the tag %j', async (muttrc, tag) => {
  const path = mbox({ headers: ['X-Spam-Score: 7', 'Precedence: Bulk'] });
  await (await opened(path)).mailbox.close();
  expect((await opened(path, muttrc)).table.spam(0)).toBe(tag);
});

test('counts and `changed` follow the flags', async () => {
  const { mailbox, set } = await opened(
    maildir({ subject: 'a' }, { subject: 'b', flagged: true }, { subject: 'c', seen: true }),
  );
  expect(mailbox.counts()).toEqual({ total: 3, unread: 2, new: 1, old: 1, flagged: 1, deleted: 0, tagged: 0 });
  set('a', Flag.Tagged);
  expect(mailbox.changed).toBe(false);
  set('c', Flag.Deleted);
  expect(mailbox.changed).toBe(true);
  set('c', Flag.Deleted, false);
  expect(mailbox.changed).toBe(false);
  set('b', Flag.Seen);
  expect(mailbox.counts()).toEqual({ total: 3, unread: 1, new: 1, old: 0, flagged: 1, deleted: 0, tagged: 1 });
});

test('a read-only mailbox can be read and tagged, and is never written', async () => {
  const path = maildir({ subject: 'a' });
  const before = namesIn(path);
  const { mailbox, set } = await opened(path, '', { readOnly: true });
  set('a', Flag.Seen | Flag.Tagged);
  expect(() => set('a', Flag.Deleted)).toThrow(`${path} is read-only`);
  await mailbox.sync({ purge: true });
  expect(namesIn(path)).toEqual(before);
});

test('a change taken back during a sync is not lost', async () => {
  const path = mbox({ subject: 'a' });
  const before = readFileSync(path, 'utf8');
  const { mailbox, set, flags } = await opened(path);
  set('a', Flag.Flagged);
  await mailbox.sync({ purge: false, task: { progress: () => set('a', Flag.Flagged, false) } });
  expect([flags(), mailbox.changed]).toEqual([{ a: 0 }, true]);
  await mailbox.sync({ purge: false });
  expect(readFileSync(path, 'utf8')).toBe(before);
});

test('opening reports progress, and can be cancelled', async () => {
  const path = maildir(...Array.from({ length: 300 }, () => ({})));
  const stop = new AbortController();
  const reason = new Error('cancelled');
  await expect(opened(path, '', { task: { signal: stop.signal, progress: () => stop.abort(reason) } })).rejects.toBe(
    reason,
  );
  const reports: number[][] = [];
  await opened(path, '', { task: { progress: (...report) => reports.push(report) } });
  expect(reports).toEqual([
    [150, 300],
    [300, 300],
  ]);
});

test.each([
  ['Maildir', maildir, (path: string, n: number) => deliver(path, {}, n)],
  ['mbox', mbox, (path: string, n: number) => appendFileSync(path, mboxEntry({}, n))],
])('a watched %s signals each delivery', async (_, create, deliverTo) => {
  const path = create({});
  const { mailbox, subjects } = await opened(path, 'set mail_check=600');
  onTestFinished(mailbox.watch(() => void mailbox.refresh().catch(() => undefined)));
  for (const n of [1, 2]) {
    deliverTo(path, n);
    await expect.poll(subjects, { timeout: 20_000 }).toHaveLength(n + 1);
  }
});
