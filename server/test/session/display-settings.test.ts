import { expect, test } from 'vitest';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';

test.each([
  ['color indicator red blue', /^color indicator has no effect: the editor draws/],
  ['mono status bold', /^mono status has no effect: /],
  ['color compose header red blue', /^color compose header has no effect: /],
  ['color tree red blue', /^$/],
])('%s says whether it does nothing', async (command, notice) => {
  const mail = await open(maildir({}));
  await mail.session.input({ command });
  expect(mail.notice() ?? '').toMatch(notice);
});

test.each([
  ['a    =?utf-8?Q?b?=    c   d', 'a    b    c   d', 'a b c   d'],
  ['a=?utf-8?Q?b?=c', 'abc', 'abc'],
  ['=?utf-8?Q?a?=   =?utf-8?Q?b?=', 'ab', 'ab'],
  ['=?utf-8?Q?a__?=  x', 'a    x', 'a   x'],
  ['a   =? b', 'a   =? b', 'a   =? b'],
])('$ignore_linear_white_space and the subject %s', async (subject, unset, set) => {
  const mail = await open(maildir({ subject }));
  expect(mail.rows()).toEqual([unset]);
  await mail.session.input({ command: 'set ignore_linear_white_space' });
  expect(mail.rows()).toEqual([set]);
});

test.each([
  [0, ['one two three four five six']],
  [15, ['one two three', 'four five six']],
])('$max_line_length=%i bounds flowed text', async (length, lines) => {
  const headers = ['Content-Type: text/plain; format=flowed'];
  const inbox = maildir({ headers, body: 'one two \nthree four \nfive six\n' });
  const mail = await open(inbox, `# lurcher: dialect=muttng\nset max_line_length=${length}`);
  await mail.keys('<display-message>');
  expect(mail.lines().map((line) => line.trimEnd())).toEqual(expect.arrayContaining(lines));
});

test('$locale names the months in the index', async () => {
  const mail = await open(maildir({ date: 'Fri, 1 Mar 2024 12:00:00 +0000' }), 'set locale=de_DE.UTF-8');
  expect(mail.rows('%{%B}')).toEqual(['März']);
});

test('a narrow index keeps its subjects, unless the user has chosen a format', async () => {
  const size = { columns: 30 };
  expect((await open(maildir({ subject: 'Lunch' }), '', { size })).lines()).toEqual(['N   Ann Exampl Lunch']);
  expect((await open(maildir({}), 'set index_format=%C', { size })).lines()).toEqual(['1']);
});

test.each([
  ['bind compose y noop\nbind compose Z send-message', 'Z:Send  e:Edit  a:Attach  q:Leave  ?:Help'],
  ['unset help', undefined],
])('the compose menu shows where the copy goes, and with $help its keys: %s', async (muttrc, notice) => {
  const mail = await open(
    maildir({}),
    `set fast_reply include=yes abort_unmodified=no folder=~/m record==sent\n${muttrc}`,
  );
  await mail.keys('<reply>');
  await mail.closeDraft();
  expect([mail.notice(), mail.lines()]).toEqual([
    notice,
    expect.arrayContaining([expect.stringMatching(/ Fcc: =sent$/)]),
  ]);
});
