import { expect, test } from 'vitest';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';

const headers = [
  'List-Help: <file:///etc/passwd>',
  'List-Post: NO (write to <mailto:nobody@example.org>)',
  'List-Unsubscribe: <https://example.org/leave>,\n <mailto:leave@example.org?subject=stop&\n attach=/etc/passwd>',
  'List-Archive: (by month) <https://example.org/archive>',
];

test('list-action lists the mail and web addresses, and asks before it opens one', async () => {
  const mail = await open(maildir({ headers }));
  await mail.keys('<list-action>');
  expect(mail.lines().map((line) => line.trim())).toEqual([
    'Help: --',
    'Post: --',
    'Subscribe: --',
    'Unsubscribe: mailto:leave@example.org?subject=stop&attach=/etc/passwd',
    'Archive: https://example.org/archive',
    'Owner: --',
  ]);
  await mail.keys('h');
  expect(mail.notice()).toContain('no list-help header');
  await mail.keys('an');
  expect(mail.editor.opened).toEqual([]);
  await mail.keys('ay');
  expect([mail.editor.opened, mail.view().menu]).toEqual([['https://example.org/archive'], 'index']);
});

test.each(['<list-action>u', '<list-unsubscribe>', 'v<list-unsubscribe>'])('%s drafts the request', async (keys) => {
  const mail = await open(maildir({ headers }));
  await mail.keys(`${keys}<enter><enter>`);
  expect(mail.draft()).toMatch(/^To: leave@example.org\n[^]*^Subject: stop\n/m);
  expect(mail.draft()).not.toContain('passwd');
});

test('a message from no list says so', async () => {
  const mail = await open(maildir({}));
  await mail.keys('<list-action>');
  expect(mail.notice()).toBe('This message names no actions of a mailing list.');
});
