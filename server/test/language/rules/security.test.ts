import { describe, expect, test } from 'vitest';
import { casesOf, warnings } from './warned.ts';

describe('clear-password', () => {
  const { warns, accepts } = casesOf('clear-password');
  warns('set imap_pass=«"hunter2"»', 'in clear text');
  warns('set smtp_url=smtps://ann@example.org:«hunter2»@example.org/', 'in clear text');
  warns(`account-hook . 'set imap_pass=«hunter2»'`, 'in clear text');
  warns('set my_word=«hunter2»\nset imap_pass=$my_word smtp_pass=$my_word', 'in clear text');
  warns('set my_pass=«hunter2»', 'in clear text');
  accepts('set imap_pass="`pass show mail`" smtp_pass=$imap_pass pop_pass=""');
  accepts('set imap_pass=$MAIL_PASSWORD');
  accepts('set my_pass=`pass show mail`\naccount-hook . "set imap_pass=$my_pass"');
  accepts('set smtp_url="smtps://ann:`pass show mail`@example.org"');
  accepts('set folder=imaps://ann@example.org:993/ my_pass="pass show mail"');

  test('no warning or fix repeats a password', async () => {
    const found = await warnings(`set imap_pass=hunter1\nset imap_pass=hunter2\nfolder-hook a 'set imap_pass=hunter3'`);
    expect(found).toHaveLength(5);
    expect(JSON.stringify(found.map(({ message, fixes }) => [message, fixes]))).not.toContain('hunter');
  });
});

describe('tls-off', () => {
  const { warns, accepts } = casesOf('tls-off');
  warns('set «ssl_force_tls»="no"', 'unencrypted', 'set ssl_force_tls="yes"');
  warns('unset «ssl_verify_host»', 'certificate', 'set ssl_verify_host');
  warns('set no«ssl_starttls»', 'unencrypted', 'set ssl_starttls');
  warns('unset beep «ssl_verify_dates»', 'expired');
  accepts('set ssl_force_tls ssl_starttls=no');
  accepts('set folder=imap://127.0.0.1:1143 ssl_force_tls=no');
  accepts('set tunnel="ssh mail imapd" ssl_force_tls=no');
  accepts(`account-hook imap://localhost 'unset ssl_force_tls'`);
  accepts(`ifdef no_such_thing 'unset ssl_force_tls'`, { dialect: 'neomutt' });
});
