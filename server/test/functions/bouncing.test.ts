import { expect, test, vi } from 'vitest';
import { headerOf } from '../../src/compose/draft-text.ts';
import { maildir, messageText } from '../support/mail.ts';
import { keepingSendmail } from '../support/sendmail.ts';
import { open } from '../support/session.ts';

async function bouncing(muttrc: string, ...mails) {
  const sendmail = keepingSendmail();
  const mail = await open(maildir(...mails), sendmail.muttrc + muttrc);
  const sent = async (count: number) => {
    await vi.waitUntil(() => sendmail.sent().length === count, { timeout: 10_000 });
    return sendmail.sent();
  };
  return { mail, sent };
}

test('a bounce goes, once confirmed, only to those named, and is the same message', async () => {
  const { mail, sent } = await bouncing('alias cy cy@example.org', {});
  await mail.keys('bcy<enter>n');
  expect(mail.notice()).toBe('Nothing was bounced.');
  await mail.keys('bcy<enter>y');
  const [{ recipients, text }] = await sent(1);
  expect(recipients).toEqual(['cy@example.org']);
  expect(text.replace(/^(?:Resent-.*\n)+/, '')).toBe(messageText({}));
});

test('tagged messages are bounced with one question', async () => {
  const { mail, sent } = await bouncing('set bounce=yes', {}, {}, {});
  await mail.keys('tjt;bcy@example.org<enter>');
  expect((await sent(2)).map(({ text }) => headerOf(text, 'Subject')).toSorted()).toEqual(['Message 1', 'Message 3']);
});

test('among parts, only an attached message is bounced', async () => {
  const body = `--b\n\nSee this.\n--b\nContent-Type: message/rfc822\n\n${messageText({ subject: 'Inner' })}\n--b--\n`;
  const { mail, sent } = await bouncing('', { headers: ['Content-Type: multipart/mixed; boundary=b'], body });
  await mail.keys('vb');
  expect(mail.notice()).toContain('Only an attached message');
  await mail.keys('jbcy@example.org<enter>y');
  expect(headerOf((await sent(1))[0].text, 'Subject')).toBe('Inner');
});
