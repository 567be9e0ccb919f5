import { expect, test } from 'vitest';
import { open } from '../support/session.ts';
import { eventually, served } from './served.ts';

const inbox = served();

const withAttachment = {
  subject: 'Scan',
  headers: ['Content-Type: multipart/mixed; boundary=b'],
  body: '--b\n\nSee the scan.\n--b\nContent-Type: application/pdf\nContent-Disposition: attachment\n\nx\n--b--\n',
};
const counting = 'attachments +A */.*\nset index_format="%X %s"\n';
const coloured = (mail) => mail.view().rows.map(({ spans }) => spans.some(({ look }) => look !== undefined));
const bodiesAsked = (box) => box.traffic('client').match(/BODY\.PEEK\[\]/g)?.length;

test.each(['~b scan', '~h boundary', '~X 1'])(
  'counts and a colour for %s fill in behind the drawing',
  async (pattern) => {
    const box = await inbox(withAttachment, 'Plain');
    const mail = await box.open(`${counting}color index red default "${pattern}"`);
    await eventually(() => expect(mail.lines()).toEqual(['1 Scan', '0 Plain']));
    expect([coloured(mail), bodiesAsked(box)]).toEqual([[true, false], 2]);
  },
);

test('on a stalled link keys work and cached messages count, and the rest follows when it is back', async () => {
  const box = await inbox(withAttachment, 'Plain');
  const first = await box.open();
  await first.keys('<first-entry><display-message><exit>');
  await first.close();
  const stalled = box.proxy.stallAt(/BODY\.PEEK\[\]/);
  const mail = await box.open(`${counting}color index red default "~b scan"`);
  await stalled;
  await mail.keys('<first-entry><next-entry>');
  expect([mail.selected(), mail.lines(), coloured(mail)]).toEqual(['Plain', ['1 Scan', '? Plain'], [true, false]]);
  box.proxy.cut();
  await eventually(() => expect(mail.status()).toMatch(/^\[offline/));
  box.proxy.restore();
  await mail.keys('<imap-fetch-mail>');
  await eventually(() => expect(mail.lines()).toEqual(['1 Scan', '0 Plain']));
});

test('the pager says that the mailbox is offline, and the notice gives the cause once', async () => {
  const box = await inbox('One');
  const mail = await box.open();
  await mail.keys('<display-message>');
  expect(mail.status()).not.toContain('offline');
  box.proxy.cut();
  await eventually(() => expect(mail.status()).toMatch(/^\[offline\] .*One/));
  expect(mail.view().menu).toBe('pager');
  await mail.keys('<exit><imap-fetch-mail>');
  expect(mail.notice()).toMatch(/closed the connection\.?$/);
});

test('only the rows in sight are fetched', async () => {
  const box = await inbox(...'abcdef');
  const mail = await open(box.url, box.muttrc + counting, { size: { height: 2 } });
  await eventually(() => expect(mail.lines()).toEqual(['0 a', '0 b', '? c', '? d', '? e', '? f']));
  await mail.keys('<last-entry>');
  await eventually(() => expect(mail.lines()).toEqual(['0 a', '0 b', '? c', '? d', '0 e', '0 f']));
  expect(bodiesAsked(box)).toBe(4);
});

test('with no editor to redraw, rows wait for their messages', async () => {
  const box = await inbox(withAttachment);
  const mail = await open(box.url, box.muttrc + counting, { frontend: { update: undefined } });
  expect(await mail.session.views.focused.rows(0, 1)).toMatchObject([{ text: '1 Scan' }]);
});

test('a body limit takes in new mail behind the drawing, and keys work while the server stalls', async () => {
  const box = await inbox({ subject: 'One', body: 'scan' }, { subject: 'Two', body: 'scan' }, 'Plain');
  const mail = await box.open();
  await mail.keys('<limit>~b scan<enter>');
  await box.add('Other', { subject: 'Three', body: 'scan' });
  await eventually(() => expect(mail.lines().join()).toMatch(/One.*Two.*Three/));
  const stalled = box.proxy.stallAt(/BODY\.PEEK\[\]/);
  await box.add('Unjudged');
  await stalled;
  await mail.keys('<first-entry><next-entry>');
  expect([mail.selected(), mail.rows()]).toEqual(['Two', ['One', 'Two', 'Three']]);
  box.proxy.cut();
  await eventually(() => expect(mail.lines().at(-1)).toContain('Unjudged'));
});
