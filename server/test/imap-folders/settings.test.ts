import { expect, test } from 'vitest';
import { open as openWith } from '../support/session.ts';
import { note, served } from './served.ts';

const serve = served({ config: 'namespace inbox {\n inbox = yes\n separator = .\n}' });

test('$imap_delim_chars says what stands for the separator, and $imap_user who signs in', async () => {
  const { account, open, url } = await serve();
  await account.add('Work.Old', note('deep'));
  const anonymous = url('Work:Old').replace(/\/\/[^@]*@/, '//');
  const mail = await open(`set imap_delim_chars=: imap_user=${account.user}`, anonymous);
  expect(mail.rows()).toEqual(['deep']);
});

test('$imap_list_subscribed hides the other folders', async () => {
  const { account, open } = await serve();
  await account.add('Kept', note('a'));
  await account.add('Other', note('b'));
  await account.imap((client) => client.mailboxUnsubscribe('Other'));
  const mail = await open('set folder_format=%f imap_list_subscribed');
  await mail.keys('<change-folder>?');
  expect(mail.lines()).toEqual(['INBOX', 'Kept']);
});

test('$imap_home_namespace is where the browser starts', async () => {
  const { account, open } = await serve();
  await account.add('Work.Old', note('deep'));
  const mail = await open('set folder_format=%f imap_home_namespace=Work');
  await mail.keys('<change-folder>?');
  expect(mail.lines()).toEqual(['../', 'Old']);
});

test('without IDLE, Mutt-ng asks for new mail every $imap_mail_check seconds', async () => {
  const { account, settings, url } = await serve(note('first'));
  const mail = await openWith(
    url('INBOX'),
    `# lurcher: dialect=muttng\n${settings}set noimap_idle mail_check=600 imap_mail_check=1`,
  );
  await expect.poll(() => mail.view().status).not.toContain('Loading');
  await account.add('INBOX', note('second'));
  await expect.poll(() => mail.rows(), { timeout: 15_000 }).toEqual(['first', 'second']);
  await mail.session.end();
});
