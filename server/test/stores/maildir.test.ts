import {
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Flag } from '../../src/stores/flags.ts';
import { maildir } from '../support/mail.ts';
import { namesIn, opened } from './opened.ts';

/** Each file's subject is its name up to the first dot, comma or separator. */
function holding(...names: string[]) {
  const path = maildir();
  for (const name of names) writeFileSync(join(path, name), `Subject: ${/\/(\w*)/.exec(name)?.[1]}\n\nbody\n`);
  return path;
}

describe('reading', () => {
  test('flags come from names, and unread mail in cur is old', async () => {
    const path = holding(
      'new/a',
      'new/b:2,S',
      'cur/c',
      'cur/d:2,DFPRST',
      'cur/e;2,S',
      'cur/f!2,F',
      'cur/.hidden',
      'tmp/g',
    );
    writeFileSync(join(path, 'new/a'), 'Subject: a\nStatus: RO\nX-Status: F\n\n');
    expect((await opened(path)).flags()).toEqual({
      a: 0,
      b: Flag.Seen,
      c: Flag.Old,
      d: Flag.Draft | Flag.Flagged | Flag.Passed | Flag.Replied | Flag.Seen | Flag.Deleted,
      e: Flag.Seen,
      f: Flag.Old | Flag.Flagged,
    });
  });

  test('the order is new and then cur, each by inode', async () => {
    const names = ['cur/z', 'new/y', 'cur/a', 'new/b', 'cur/m'];
    const path = holding(...names);
    const byInode = names.toSorted((a, b) => statSync(join(path, a)).ino - statSync(join(path, b)).ino);
    const expected = ['new', 'cur'].flatMap((folder) => byInode.filter((name) => name.startsWith(folder)));
    expect((await opened(path)).subjects()).toEqual(expected.map((name) => name.slice(4)));
  });

  test('sizes count the body, lines come from the Lines header, and arrival from the first Received', async () => {
    const relays =
      'Received: by b; Tue, 2 Jan 2024 00:00:00 +0000\r\nReceived: by a; Wed, 3 Jan 2024 00:00:00 +0000\r\n';
    const { table, slot } = await opened(
      maildir(
        { raw: `${relays}Subject: a\r\nDate: soon\r\nLines: 7\r\nContent-Length: 1\r\n\r\nbody\r\n` },
        { raw: 'Subject: b\nDate: Mon, 1 Jan 2024 02:00:00 +0200\n\none\ntwo\n' },
      ),
    );
    const facts = (at: number) => [table.size(at), table.lines(at), table.date(at), table.zone(at), table.received(at)];
    expect(facts(slot('a'))).toEqual([6, 7, 1704153600, 0, 1704153600]);
    expect(facts(slot('b'))).toEqual([8, 0, 1704067200, 7200, 1704067200]);
  });

  test('a separator that a delivery agent left at the top gives the time of arrival', async () => {
    const { table } = await opened(maildir({ raw: 'From x Mon Jan  1 00:00:00 2024\nSubject: a\n\n' }));
    expect([table.subject(0), table.received(0)]).toEqual(['a', 1704067200]);
  });

  test('a file is never split or unquoted at a From line', async () => {
    const raw = 'Subject: a\n\nFrom x Mon Jan  1 00:00:00 2024\n>From here\n';
    const mail = await opened(maildir({ raw }));
    expect(mail.subjects()).toEqual(['a']);
    expect(await mail.text('a')).toBe(raw);
  });

  test('an unreadable, huge or odd entry hides no other message', async () => {
    const path = holding('cur/a', 'cur/huge');
    truncateSync(join(path, 'cur/huge'), 2 ** 30 + 1);
    mkdirSync(join(path, 'cur/folder'));
    symlinkSync('loop', join(path, 'cur/loop'));
    writeFileSync(join(path, 'cur/long'), `X-Pad: ${'x'.repeat(50_000)}\nSubject: long\n\n`);
    writeFileSync(join(path, 'cur/endless'), `Subject: endless\nTo: ${'x'.repeat(2 ** 21)}`);
    const mail = await opened(path);
    expect(mail.subjects().sort()).toEqual([
      expect.stringMatching(/^\[Cannot read cur\/loop: /),
      'a',
      'endless',
      'huge',
      'long',
    ]);
    await expect(mail.text('huge')).rejects.toThrow('it is larger than 1 GiB');
  });

  test('a message that another program renamed still opens, and one that it removed says so', async () => {
    const path = holding('new/a', 'new/b');
    const mail = await opened(path);
    renameSync(join(path, 'new/a'), join(path, 'cur/a:2,S'));
    rmSync(join(path, 'new/b'));
    const gone = mail.slot('b');
    expect(await mail.text('a')).toBe('Subject: a\n\nbody\n');
    await expect(mail.text('b')).rejects.toThrow('another program has removed or changed it');
    expect(await mail.mailbox.refresh()).toEqual({ added: [], removed: [gone], flagsChanged: true });
  });
});

describe('writing', () => {
  test.each([
    ['new/a.170.host,U=7', Flag.Seen, true, 'cur/a.170.host,U=7:2,S'],
    ['new/a', Flag.Flagged, true, 'new/a:2,F'],
    ['new/a', Flag.Old, true, 'cur/a:2,'],
    ['cur/a:2,S', Flag.Seen, false, 'new/a'],
    ['cur/a,S=12:2,SXab', Flag.Replied, true, 'cur/a,S=12:2,RSXab'],
    ['cur/a;2,S', Flag.Flagged, true, 'cur/a;2,FS'],
    ['cur/a:2,ST', Flag.Deleted, false, 'cur/a:2,S'],
    ['cur/a:2,S', Flag.Tagged, true, 'cur/a:2,S'],
  ])('%s with flag %i %s becomes %s', async (before, flag, on, after) => {
    const path = holding(before);
    const mail = await opened(path);
    mail.set('a', flag, on);
    await mail.mailbox.sync({ purge: true });
    expect(namesIn(path)).toEqual([after]);
    expect(mail.mailbox.changed).toBe(false);
    expect(await mail.mailbox.refresh()).toBeUndefined();
  });

  test('a name without flags takes the separator that its neighbours have', async () => {
    const path = holding('new/a', 'cur/b;2,S');
    const mail = await opened(path);
    mail.set('a', Flag.Seen);
    await mail.mailbox.sync({ purge: false });
    expect(namesIn(path)).toEqual(['cur/a;2,S', 'cur/b;2,S']);
  });

  test('a rename never replaces a file, and the other changes are still made', async () => {
    const path = holding('new/a', 'new/b');
    writeFileSync(join(path, 'cur/a:2,S'), 'Subject: twin\n\n');
    const mail = await opened(path);
    mail.set('a', Flag.Seen);
    mail.set('b', Flag.Seen);
    await expect(mail.mailbox.sync({ purge: false })).rejects.toThrow('another file is already named cur/a:2,S');
    expect(namesIn(path)).toEqual(['cur/a:2,S', 'cur/b:2,S', 'new/a']);
    expect(mail.mailbox.changed).toBe(true);
  });

  test('marks for deletion stay off the disk until they are purged', async () => {
    const path = holding('cur/a:2,S', 'cur/b:2,ST');
    const mail = await opened(path);
    mail.set('a', Flag.Deleted | Flag.Flagged);
    expect(await mail.mailbox.sync({ purge: false })).toEqual({ kept: 2, purged: 0 });
    expect(namesIn(path)).toEqual(['cur/a:2,FS', 'cur/b:2,ST']);
    expect(await mail.mailbox.sync({ purge: true })).toEqual({ kept: 0, purged: 2 });
    expect(namesIn(path)).toEqual([]);
  });

  test('$maildir_trash stores the mark and keeps the file', async () => {
    const path = holding('cur/a:2,S');
    const mail = await opened(path, 'set maildir_trash');
    mail.set('a', Flag.Deleted);
    expect(await mail.mailbox.sync({ purge: true })).toEqual({ kept: 1, purged: 0 });
    expect(namesIn(path)).toEqual(['cur/a:2,ST']);
  });

  test('$flag_safe protects flagged mail, also from a stored mark', async () => {
    const path = holding('cur/a:2,FS', 'cur/b:2,FST');
    const mail = await opened(path, 'set flag_safe');
    mail.set('a', Flag.Deleted);
    mail.set('b', Flag.Flagged, false);
    await mail.mailbox.sync({ purge: true });
    expect(namesIn(path)).toEqual(['cur/a:2,FS', 'cur/b:2,S']);
  });

  test('a file that was given other content is not purged unseen', async () => {
    const path = holding('cur/a:2,S');
    const mail = await opened(path);
    mail.set('a', Flag.Deleted);
    writeFileSync(join(path, 'cur/a:2,S'), 'Subject: precious\n\n');
    await expect(mail.mailbox.sync({ purge: true })).rejects.toThrow('so it was not purged');
    await mail.mailbox.refresh();
    expect(mail.flags()).toEqual({ precious: Flag.Seen });
  });

  test('a copy gets a fresh name and its flags, but no mark for deletion', async () => {
    const source = await opened(holding('cur/a.170.host,U=7:2,FST'));
    const path = maildir();
    const trash = await opened(path);
    await trash.mailbox.append([{ bytes: await source.mailbox.read(0), flags: source.table.flags(0) }]);
    expect(namesIn(path)).toEqual([expect.stringMatching(/^cur\/\d+\.[^,]+:2,FS$/)]);
    expect((await trash.mailbox.refresh())?.added).toEqual([0]);
    expect(await trash.text('a')).toBe('Subject: a\n\nbody\n');
  });

  test("our changes merge with another program's, and no file's bytes change", async () => {
    const bits = { F: Flag.Flagged, R: Flag.Replied, P: Flag.Passed, D: Flag.Draft };
    const letters = fc.subarray(['D', 'F', 'P', 'R'] as const);
    const message = fc.record({ before: letters, theirs: letters, toggled: letters, purge: fc.boolean() });
    const property = fc.asyncProperty(fc.array(message, { maxLength: 6 }), fc.boolean(), async (messages, refresh) => {
      const name = (n: number, flags: readonly string[]) => `cur/m${n},U=${n}:2,${flags.toSorted().join('')}Sz`;
      const path = holding(...messages.map(({ before }, n) => name(n, before)));
      const mail = await opened(path);
      const expected = messages.flatMap(({ before, theirs, toggled, purge }, n) => {
        renameSync(join(path, name(n, before)), join(path, name(n, theirs)));
        for (const letter of toggled) mail.set(`m${n}`, bits[letter], !before.includes(letter));
        mail.set(`m${n}`, Flag.Deleted, purge);
        const ours = toggled.filter((letter) => !before.includes(letter));
        return purge ? [] : name(n, [...theirs.filter((letter) => !toggled.includes(letter)), ...ours]);
      });
      if (refresh) await mail.mailbox.refresh();
      await mail.mailbox.sync({ purge: true });
      expect(namesIn(path)).toEqual(expected);
      for (const file of expected)
        expect(readFileSync(join(path, file), 'utf8')).toBe(`Subject: m${file[5]}\n\nbody\n`);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
