import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { lessonFrom, Training } from '../../src/mailbox/bayes/training.ts';
import { subjectsIn } from '../pop/server.ts';
import { freshState } from '../sending/post.ts';
import { lurcher } from '../support/lurcher.ts';
import { maildir, mbox, messageText } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/session.ts';

const offer = (n: number) => ({
  from: 'Prize Desk <win@prizes.example>',
  subject: `Claim your FREE prize ${n}`,
  body: 'Winner! Wire the fee today to claim millions.\n',
});
const letter = (n: number) => ({
  subject: `Sailing on the ${n}th`,
  body: 'The tide turns at noon, so bring oilskins and lunch.\n',
});

beforeEach(() => void freshState());

test('the command line trains and checks', () => {
  const box = mbox(letter(7), offer(7), { raw: 'X-Other: none\n\nzzz\n' });
  expect(lurcher(['spam', 'check', box]).stderr).toContain('both spam and good mail');
  const words = ['spam', 'train', '--spam', maildir(offer(1), offer(2)), '--ham', mbox(letter(1), letter(2))];
  expect(lurcher(words).stdout).toMatch(/learnt 2 as spam, knew 0\n.*learnt 2 as ham, knew 0\n$/);
  expect(lurcher(words).stdout).toContain('learnt 0 as spam, knew 2');
  expect(lurcher(['spam', 'check', box]).stdout).toMatch(/^ham\t0\.0\d+\nspam\t0\.9\d+\nunsure\t0\.500000\n$/);
  expect(lurcher(['spam', 'train', box]).status).toBe(2);
  expect(lurcher(['spam', 'check', '/nowhere'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('/nowhere'),
  });
});

test('marks teach it, and then the flag, the pattern and the flush follow', async () => {
  const inbox = maildir(offer(1), letter(1), offer(2), letter(2));
  const mail = await open(inbox, 'set index_format="%Z %s" delete=yes');
  await mail.keys('<spam-check>');
  expect(mail.notice()).toContain('both spam and good mail');
  await mail.type('\x1bjj\x1bJ');
  expect(mail.rows('%j.')).toEqual(['#.', ' .', '?.', '?.']);
  await mail.keys('<spam-check-all>');
  expect(mail.notice()).toBe('Checked 4 messages: 2 spam, 0 unsure.');
  expect(mail.lines().map((line) => line.slice(0, 2))).toEqual(['N#', 'N ', 'N#', 'N ']);
  await mail.keys('l!~j<enter>');
  expect(mail.rows()).toEqual(['Sailing on the 1th', 'Sailing on the 2th']);
  await mail.keys('lall<enter><spam-flush>$');
  expect(subjectsIn(inbox)).toEqual(['Sailing on the 1th', 'Sailing on the 2th']);
  const later = await open(maildir(offer(3), letter(3)), 'set index_format="[%j]"');
  expect(later.lines()).toEqual(['[#]', '[ ]']);
});

test('only the last lesson on a message counts, for every engine, whatever a crash has torn', async () => {
  const messages = [offer(1), offer(2), letter(1), letter(2)].map((mail, n) => Buffer.from(messageText(mail, n)));
  const probe = Buffer.from(messageText({ ...offer(9), body: letter(9).body }, 9));
  const steps = fc.array(fc.tuple(fc.nat(3), fc.constantFrom('spam', 'ham'), fc.nat(60), fc.nat(1)), { maxLength: 8 });
  const property = fc.asyncProperty(steps, async (lessons) => {
    const path = join(scratch(), 'training');
    const engines = [new Training(path), new Training(path)];
    for (const [n, kind, torn, engine] of lessons) {
      await engines[engine].learn([lessonFrom(messages[n], kind)]);
      appendFileSync(path, `\nspam ${'0'.repeat(32)} ${'A'.repeat(40)} .`.slice(0, torn));
    }
    const straight = new Training(join(scratch(), 'training'));
    await straight.learn(lessons.map(([n, kind]) => lessonFrom(messages[n], kind)));
    for (const engine of [...engines, new Training(path)]) {
      await engine.catchUp();
      expect([...messages, probe].map((each) => engine.score(each))).toEqual(
        [...messages, probe].map((each) => straight.score(each)),
      );
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 15 });
});

test('training from a later version is refused, and left as it is', () => {
  const path = join(scratch(), 'training');
  writeFileSync(path, 'lurcher-spam 2\nsomething new');
  const { status, stderr } = lurcher([
    '-e',
    `set lurcher_spam_training=${path}`,
    'spam',
    'train',
    '--spam',
    maildir(offer(1)),
  ]);
  expect([status, readFileSync(path, 'utf8')]).toEqual([1, 'lurcher-spam 2\nsomething new']);
  expect(stderr).toContain(`${path} is no spam training, or is from a later version`);
});

test('training in format 1 gives the scores that it always did', () => {
  const path = join(scratch(), 'training');
  cpSync(new URL('spam-training-1', import.meta.url), path);
  expect(
    lurcher(['-e', `set lurcher_spam_training=${path}`, 'spam', 'check', mbox(letter(7), offer(7))]).stdout,
  ).toMatch(/^ham\t0\.0\d+\nspam\t0\.9\d+\n$/);
});
