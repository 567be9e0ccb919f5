import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startDovecot } from '../../../test-fixtures/servers/dovecot.js';
import { subjectsIn } from '../pop/server.ts';
import { deliver, maildir, mbox, messageText } from '../support/mail.ts';
import { open } from '../support/session.ts';

const mails = [
  { subject: 'Tides' },
  { subject: 'Tides from June', from: 'june@example.com' },
  { subject: 'Bill' },
  { subject: 'Lunch' },
];
const read = mails.map((mail) => ({ ...mail, seen: true }));

function rules(inbox: string) {
  const tides = maildir();
  const lines = [
    `set spoolfile=${inbox}`,
    'deliver-hook "~f june" !',
    `deliver-hook "~s tides" ${tides}`,
    'deliver-hook "~s bill" /nowhere/bills',
  ];
  return { tides, muttrc: lines.join('\n').replace(' !', ` ${inbox}`) };
}

test('a dry run shows what would move, and moves nothing', async () => {
  const inbox = maildir(...read);
  const { tides, muttrc } = rules(inbox);
  const mail = await open(inbox, muttrc, { size: { columns: 200 } });
  await mail.keys('<preview-rules>');
  expect(mail.lines().filter(Boolean)).toEqual([
    `1 message would move to ${tides}`,
    expect.stringMatching(/muttrc:3: ~s tides$/),
    '    1  Ann Example: Tides',
    '1 message would stay, as there is no /nowhere/bills',
    expect.stringMatching(/muttrc:4: ~s bill$/),
    '    3  Ann Example: Bill',
  ]);
  expect([subjectsIn(inbox).length, subjectsIn(tides)]).toEqual([4, []]);
});

test.each([maildir, mbox])('by hand, the first rule wins, and only what moved is purged', async (make) => {
  const inbox = make(...read);
  const { tides, muttrc } = rules(inbox);
  const mail = await open(inbox, muttrc);
  await mail.keys('<last-entry>d<apply-rules>');
  expect(mail.notice()).toBe(`Filed 1 message in ${tides}. Kept 1 message here: there is no /nowhere/bills.`);
  expect(mail.rows('%S %s')).toEqual(['- Tides from June', '- Bill', 'D Lunch']);
  expect([subjectsIn(tides), (await open(inbox)).rows()]).toEqual([['Tides'], ['Tides from June', 'Bill', 'Lunch']]);
});

test('a target that takes no mail loses nothing', async () => {
  const inbox = maildir(...read);
  const { tides, muttrc } = rules(inbox);
  rmSync(tides, { recursive: true });
  writeFileSync(tides, 'no mailbox');
  chmodSync(tides, 0o400);
  const mail = await open(inbox, muttrc);
  await mail.keys('<apply-rules>');
  expect(mail.notice()).toContain('Cannot add to');
  expect([mail.rows('%S'), readFileSync(join(tides), 'utf8')]).toEqual([['-', '-', '-', '-'], 'no mailbox']);
});

test('new mail in the inbox is filed once, however many engines watch it', async () => {
  const inbox = maildir(...mails, { subject: 'Old tides', seen: true });
  const { tides, muttrc } = rules(inbox);
  const sessions = await Promise.all([open(inbox, muttrc), open(inbox, muttrc)]);
  await expect.poll(() => subjectsIn(tides)).toEqual(['Tides']);
  deliver(inbox, { subject: 'More tides' }, 9);
  await expect
    .poll(() => subjectsIn(inbox), { timeout: 20_000 })
    .toEqual(['Bill', 'Lunch', 'Old tides', 'Tides from June']);
  for (const mail of sessions) await expect.poll(() => mail.rows().length, { timeout: 20_000 }).toBe(4);
  expect(subjectsIn(tides)).toEqual(['More tides', 'Tides']);
});

test('arrivals stay with $lurcher_deliver_arrivals unset', async () => {
  const inbox = maildir(...mails);
  const mail = await open(inbox, `${rules(inbox).muttrc}\nunset lurcher_deliver_arrivals`);
  await mail.keys('<refresh>');
  expect(subjectsIn(inbox)).toHaveLength(4);
});

test('rules file mail on an IMAP server', async ({ onTestFinished }) => {
  const dovecot = await startDovecot();
  onTestFinished(() => dovecot.close());
  const account = dovecot.account();
  await account.add('INBOX', ...mails.map(messageText));
  await account.add('Tides');
  const mail = await open(
    account.url(),
    `${account.muttrc}set spoolfile=${account.url()}\ndeliver-hook "~s tides" ${account.url('Tides')}`,
  );
  const subjects = async (name: string) => (await account.messages(name)).map(({ subject }) => subject);
  await expect.poll(() => subjects('INBOX'), { timeout: 20_000 }).toEqual(['Bill', 'Lunch']);
  expect([await subjects('Tides'), mail.rows()]).toEqual([
    ['Tides', 'Tides from June'],
    ['Bill', 'Lunch'],
  ]);
});
