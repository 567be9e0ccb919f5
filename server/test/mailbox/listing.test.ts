import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_TREE_DEPTH } from '../../src/mailbox/threads/drawing.ts';
import { deliver, type Mail, maildir, mbox } from '../support/mail.ts';
import { listed } from './listed.ts';

/** `c<a,b` is a message with id and subject `c` whose references are `a` and then `b`. */
function mail(spec: string, more: Mail = {}): Mail {
  const [name = '', references] = spec.split('<');
  return { id: `${name}@x`, subject: name, references: references?.split(',').map((id) => `${id}@x`), ...more };
}
const mails = (specs: string) => specs.split(' ').map((spec) => mail(spec));
const threaded = (box: Mail[], settings = '') => listed(mbox(...box), `set sort=threads ${settings}`);
const rowsOf = async (box: Mail[], settings?: string) => (await threaded(box, settings)).rows();

describe('threads', () => {
  const family = 'a z b<a c<a d<a,b';

  test.each([
    [family, '', ['a', '├─>b', '│ └─>d', '└─>c', 'z']],
    [family, 'ascii_chars', ['a', '|->b', '| `->d', '`->c', 'z']],
    [family, 'narrow_tree', ['a', '├>b', '│└>d', '└>c', 'z']],
    [family, 'sort=reverse-threads', ['z', '┌─>c', '│ ┌─>d', '├─>b', 'a']],
    [family, 'sort_aux=reverse-date', ['z', 'a', '├─>c', '└─>b', '  └─>d']],
    [family, 'sort_aux=last-date', ['z', 'a', '├─>c', '└─>b', '  └─>d']],
    [family, 'sort_thread_groups=last-date', ['z', 'a', '├─>b', '│ └─>d', '└─>c']],
    [family, 'sort=last-date use_threads=yes', ['z', 'a', '├─>b', '│ └─>d', '└─>c']],
    [family, 'sort=date use_threads=reverse', ['z', '┌─>c', '│ ┌─>d', '├─>b', 'a']],
    [family, 'sort=date use_threads=flat', ['a', 'z', 'b', 'c', 'd']],
    ['b<gone c<gone', '', ['┬─>b', '└─>c']],
    ['b<gone c<gone', 'nohide_missing', ['?─>b', '└─>c']],
    ['b<gone', 'nohide_missing', ['b']],
    ['b<gone', 'nohide_missing nohide_top_missing', ['?─>b']],
    ['a c<a,gone', '', ['a', '└─>c']],
    ['a c<a,gone', 'nohide_missing', ['a', '└─?─>c']],
    ['a c<a,gone d<gone', '', ['a', '└─┬─>c', '  └─>d']],
    ['a a b<a', '', ['a', '├=>', '└─>b']],
    ['a a', 'noduplicate_threads', ['a', 'a']],
    ['a<b b<a c<c', '', ['b', '└─>a', 'c']],
  ])('%s with "%s"', async (specs, settings, expected) => {
    expect(await rowsOf(mails(specs), settings)).toEqual(expected);
  });

  test('a subject shows where it changes, and after a sibling that changed it', async () => {
    const box = [mail('a'), ...['Re: a', 'Other', 'Re: a'].map((subject, n) => mail(`r${n}<a`, { subject }))];
    expect(await rowsOf(box)).toEqual(['a', '├─>', '├─>Other', '└─>Re: a']);
    expect(await rowsOf(box, 'nohide_thread_subject')).toContain('├─>Re: a');
  });

  test('replies meet at the far end of a long list of missing ancestors', async () => {
    const gone = Array.from({ length: 40 }, (_, n) => `gone${n}`).join();
    expect(await rowsOf(mails(`a b<a,${gone} c<gone0`))).toEqual(['a', '└─┬─>b', '  └─>c']);
  });

  test('relatives are found through missing messages', async () => {
    const { listing, slot, subjects } = await threaded(mails('b<top c<top d<b,gone e<b,gone f<e'));
    expect(listing.rootOf(slot('c'))).toBe(slot('b'));
    expect(listing.parentOf(slot('d'))).toBe(slot('b'));
    expect(listing.parentOf(slot('c'))).toBeUndefined();
    expect(subjects(listing.childrenOf(slot('b')))).toEqual(['d', 'e']);
    expect(subjects(listing.subthreadOf(slot('e')))).toEqual(['e', 'f']);
    expect(subjects(listing.threadOf(slot('f')))).toEqual(['b', 'd', 'e', 'f', 'c']);
  });

  test('a thread can be 50,000 replies deep', { timeout: 60_000 }, async () => {
    const chain = Array.from({ length: 50_000 }, (_, n) => `Message-ID: <${n + 1}@x>\nIn-Reply-To: <${n}@x>\n\n`);
    const { listing, shown } = await listed(
      mbox({ raw: chain.join('From a Mon Jan  1 00:00:00 2024\n') }),
      'set sort=threads',
    );
    const last = shown().at(-1) ?? -1;
    expect(listing.threadOf(last)).toHaveLength(50_000);
    expect(listing.tree(last)).toBe(`${'  '.repeat(MAX_TREE_DEPTH - 1)}└─>`);
  });

  test('every message is listed once, below its parent, whatever its references', async () => {
    const id = fc.nat(11).map((n) => `${n}@x`);
    const subject = fc.constantFrom('', 'a', 'Re: a', 'b', 'Re: b');
    const date = fc.nat(3).map((day) => `${day + 1} Jan 2024 00:00 +0000`);
    const box = fc.array(fc.record({ id, subject, date, references: fc.array(id, { maxLength: 3 }) }), {
      maxLength: 12,
      size: 'max',
    });
    const settings = fc.subarray(['nosort_re', 'noduplicate_threads', 'strict_threads', 'sort_aux=reverse-last-size']);
    const holds = fc.asyncProperty(box, settings, async (messages, chosen) => {
      const { listing, shown, mailbox } = await threaded(messages, chosen.join(' '));
      expect(shown().sort((a, b) => a - b)).toEqual([...mailbox.table.slots()]);
      expect(listing.length).toBe(messages.length);
      shown().forEach((slot, position) =>
        expect(listing.positionOf(listing.parentOf(slot) ?? -1)).toBeLessThan(position),
      );
    });
    await fc.assert(holds, { seed: 1, numRuns: 150 });
  });
});

describe('threading by subject', () => {
  const bySubject = (subjects: string[]) => subjects.map((subject) => ({ subject }));

  test.each([
    [['Plan', 'Re: Plan', 'RE: Plan'], '', ['Plan', '├*>', '└*>']],
    [['Plan', 'Re: Plan'], 'strict_threads', ['Plan', 'Re: Plan']],
    [['Re: Plan', 'Plan'], '', ['Re: Plan', 'Plan']],
    [['Plan', 'Plan', 'Re: Plan'], '', ['Plan', 'Plan', '└*>']],
    [['Plan', 'Plan'], 'nosort_re', ['Plan', '└*>']],
    [['Plan', 'AW: Plan'], 'reply_regexp="^aw: *"', ['Plan', '└*>']],
  ])('%j with "%s"', async (subjects, settings, expected) => {
    expect(await rowsOf(bySubject(subjects), settings)).toEqual(expected);
  });

  test('$thread_received mends a reply whose clock was wrong', async () => {
    const box = [{ subject: 'Plan' }, { subject: 'Re: Plan', date: '1 Jan 1999 00:00 +0000' }];
    expect(await rowsOf(box)).toEqual(['Re: Plan', 'Plan']);
    expect(await rowsOf(box, 'thread_received')).toEqual(['Plan', '└*>']);
  });
});

describe('limits', () => {
  test.each([
    ['', ['&─>b', '  └─&─>d']],
    ['hide_top_limited', ['b', '└─&─>d']],
    ['hide_limited', ['b', '└─>d']],
  ])('hidden messages with "%s"', async (settings, expected) => {
    const box = await threaded(mails('a b<a c<b d<c'), settings);
    await box.limit('~s [bd]');
    expect(box.rows()).toEqual(expected);
  });

  test('messages keep their numbers, and a limit outlasts a new sort', async () => {
    const { listing, limit, rows, slot, run } = await threaded(mails('a b c'));
    await limit('~s [bc]');
    expect([listing.numberOf(slot('c')), listing.positionOf(slot('c')), listing.positionOf(slot('a'))]).toEqual([
      3, 1, -1,
    ]);
    expect(listing.visibleSlot(slot('a'))).toBeUndefined();
    await run('set ascii_chars');
    expect(listing.stale).toBe(false);
    await run('set sort=reverse-date');
    expect(listing.stale).toBe(true);
    listing.rebuild();
    expect([rows(), listing.limitPattern, listing.stale]).toEqual([['c', 'b'], '~s [bc]', false]);
    listing.extendLimit([slot('a')]);
    expect(rows()).toEqual(['c', 'b', 'a']);
  });
});

describe('collapsing', () => {
  test('the first message within the limit stands for the thread', async () => {
    const { listing, limit, rows, slot } = await threaded(mails('a b<a c<a z'));
    listing.collapse(slot('c'), true);
    expect(rows()).toEqual(['a', 'z']);
    expect([listing.hiddenCount(slot('a')), listing.visibleSlot(slot('c'))]).toEqual([3, slot('a')]);
    await limit('!~s a');
    listing.collapseAll(true);
    expect(rows()).toEqual(['b', 'z']);
    expect([listing.hiddenCount(slot('b')), listing.hiddenCount(slot('z'))]).toEqual([2, 0]);
    listing.collapseAll(false);
    expect(rows()).toEqual(['&─>b', '└─>c', 'z']);
  });

  test.each([
    ['uncollapse_new', ['a', '├─>b', '└─>c', 'y']],
    ['nouncollapse_new', ['a', 'y']],
  ])('new mail in a collapsed thread, with %s', async (setting, expected) => {
    const folder = maildir(...mails('a b<a y z<y'));
    const { listing, mailbox, rows } = await listed(folder, `set sort=threads ${setting}`);
    listing.collapseAll(true);
    deliver(folder, mail('c<a'), 4);
    await mailbox.refresh();
    listing.rebuild();
    expect(rows()).toEqual(expected);
  });
});

describe('sorting', () => {
  const received = (day: number) => `Received: by x; ${day} Feb 2024 00:00 +0000`;
  const box: Mail[] = [
    {
      subject: 'Re: b',
      from: 'Cy <a@x>',
      to: 'z@x',
      body: 'long body\n',
      headers: [received(2), 'X-Spam: 10', 'X-Label: q'],
    },
    { subject: 'C', from: 'bo@x', to: 'Al <y@x>', date: '1 Jan 2020 00:00 +0000', headers: [received(3), 'X-Spam: 9'] },
    { subject: 'a', from: 'Cy <c@x>', to: 'm@x', body: '.\n', headers: [received(1), 'X-Label: P'] },
  ];

  test.each([
    ['date', 'C,Re: b,a'],
    ['reverse-date-sent', 'a,Re: b,C'],
    ['date-received', 'a,Re: b,C'],
    ['mailbox-order', 'Re: b,C,a'],
    ['subject', 'a,Re: b,C'],
    ['from', 'C,Re: b,a'],
    ['from sort_aux=size', 'C,a,Re: b'],
    ['reverse-from sort_aux=reverse-date', 'a,Re: b,C'],
    ['from reverse_alias', 'a,C,Re: b'],
    ['to', 'C,a,Re: b'],
    ['size', 'a,C,Re: b'],
    ['spam', 'a,C,Re: b'],
    ['label', 'a,Re: b,C'],
    ['score', 'a,Re: b,C'],
  ])('sort=%s', async (order, expected) => {
    const { rows } = await listed(
      maildir(...box),
      'alias abe Abe <c@x>',
      'spam "X-Spam: (.*)" %1',
      'score "~f cy" 1',
      'score "~s a" 1',
      `set sort=${order}`,
    );
    expect(rows().join()).toBe(expected);
  });
});

test('scores add up, stop at an exact rule, never go below 0, and follow the rules', async () => {
  const rules = ['score ~A 5', 'score "~s b" =2', 'score "~s c" -50', 'score "~n 5" 10'];
  const { listing, slot, run } = await listed(mbox(...mails('a b c')), 'set sort=score', ...rules);
  const scores = () => ['a', 'b', 'c'].map((subject) => listing.score(slot(subject)));
  expect(scores()).toEqual([15, 2, 0]);
  await run('unscore "~s c"');
  expect([scores(), listing.stale]).toEqual([[15, 2, 15], true]);
  await run('unset score');
  expect(scores()).toEqual([0, 0, 0]);
});
