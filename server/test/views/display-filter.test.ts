import { afterEach, expect, test, vi } from 'vitest';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';

afterEach(() => vi.useRealTimers());

async function pager(message, muttrc) {
  const mail = await open(maildir(message), muttrc);
  await mail.keys('<display-message>');
  const row = (text: string) => mail.view().rows.find((each) => each.text.includes(text));
  return { ...mail, stylesOf: (text: string) => row(text).spans.map(({ style }) => style) };
}

test('$display_filter rewrites headers and body, which keep their highlights', async () => {
  const mail = await pager({ subject: 'cat', body: '> a\tcat\n' }, `set display_filter='sed s/cat/dog/'`);
  expect(mail.lines().slice(-3)).toEqual(['Subject: dog', '', '> a     dog']);
  expect([mail.stylesOf('Subject'), mail.stylesOf('> a')]).toEqual([['headerName', 'subject'], ['quoted1']]);
});

test('a line that the filter leaves alone keeps its links', async () => {
  const message = { headers: ['Content-Type: text/html'], body: '<a href="https://example.org/">here</a>' };
  const mail = await pager(message, 'set display_filter=cat');
  expect(mail.stylesOf('here')).toContain('link');
});

test("neither the filter nor the message can make a marker, and the filter's escapes are dropped", async () => {
  const mail = await pager(
    { headers: ['Content-Type: image/png'] },
    String.raw`set display_filter='cat; printf "[-- Good \033[2Jsignature --]"'`,
  );
  expect([mail.stylesOf('image/png'), mail.stylesOf('[-- Good signature --]')]).toEqual([['attachment'], []]);
});

test.each([
  ['echo broken >&2; false', 'broken'],
  ['true', 'it printed nothing'],
])('the message still shows when the filter is "%s"', async (filter, reason) => {
  const mail = await pager({}, `set display_filter='${filter}' wrap=0`);
  expect(mail.lines().join(' ')).toContain(`$display_filter failed, so this is the unfiltered message: ${reason}`);
  expect(mail.lines().at(-1)).toBe('Hello.');
});

test('$pager_read_delay leaves a message unread until it has been on show that long', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const mail = await open(maildir({}, {}), 'set pager_read_delay=5');
  await mail.keys('<display-message><next-entry>');
  vi.advanceTimersByTime(5000);
  await mail.keys('<exit>');
  expect(mail.rows('%S')).toEqual(['N', '-']);
});
