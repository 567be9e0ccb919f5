import { expect, test } from 'vitest';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';

const threads = () =>
  maildir(
    { subject: 'A', id: 'a@x', seen: true },
    { subject: 'B', id: 'b@x', references: ['a@x'], seen: true },
    { subject: 'C', id: 'c@x', references: ['a@x', 'b@x'] },
    { subject: 'D', id: 'd@x', references: ['a@x'], seen: true },
    { subject: 'E', id: 'e@x', seen: true },
    { subject: 'F', id: 'f@x', references: ['e@x'] },
  );

test.each([
  ['', 3],
  ['<next-new>', 6],
  ['<next-new><next-new>', 3],
  ['<previous-unread>', 6],
  ['<next-thread>', 5],
  ['<last-entry><previous-thread>', 1],
  ['<parent-message>', 2],
  ['<root-message>', 1],
  ['2<enter><next-subthread>', 4],
  ['4<enter><previous-subthread>', 2],
  ['dk', 2],
  ['d<previous-entry>', 3],
  ['<collapse-thread>j', 5],
  ['<collapse-all>3<enter>', 3],
  ['<first-entry>kkk', 1],
  ['<bottom-page>', 6],
])('%s goes to message %i', async (keys, number) => {
  const mail = await open(threads());
  await mail.keys(keys);
  expect(mail.selected('%C')).toBe(String(number));
});

test('collapsing hides replies, and opening the message brings them back', async () => {
  const mail = await open(threads());
  await mail.keys('<collapse-all>');
  expect(mail.rows('%M %s')).toEqual(['4 A', '2 E']);
  await mail.keys('<display-message>');
  expect(mail.rows()).toHaveLength(5);
});

test('without $collapse_unread, a thread with unread mail stays open', async () => {
  const mail = await open(threads(), 'unset collapse_unread');
  await mail.keys('N<collapse-all>');
  expect(mail.rows('%C')).toEqual(['1', '5', '6']);
});

test('sorting keeps the selection on its message', async () => {
  const mail = await open(threads());
  await mail.keys('Os');
  expect([mail.rows().join(''), mail.selected()]).toEqual(['FEDCBA', 'C']);
});
