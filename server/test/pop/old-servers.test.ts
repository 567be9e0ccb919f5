// Dovecot behind a link that spoils chosen commands, and so stands for a server that lacks or refuses them.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';
import { popServer } from './server.ts';

const account = await popServer();

async function refusing(commands: RegExp, ...subjects: string[]) {
  const server = account(...subjects);
  const listener = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: server.dovecot.ports.pop3, host: '127.0.0.1', noDelay: true });
    upstream.on('error', () => client.destroy()).pipe(client);
    client.on('data', (data) => upstream.write(data.toString().replaceAll(commands, 'X$&')));
    client.on('error', () => {}).on('close', () => upstream.destroy());
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void listener.close());
  const url = `pop://${server.user}@127.0.0.1:${listener.address().port}/`;
  const inbox = maildir();
  const muttrc = `${server.muttrc}set ssl_starttls=no ssl_force_tls=no delete=yes spoolfile="${inbox}" pop_host=${url}\n`;
  return { server, url, inbox, muttrc };
}

const lacks = [/^(CAPA|LAST)/gm, /^(CAPA|LAST|UIDL)/gm, /^(CAPA|LAST|UIDL|TOP)/gm];

test.each(lacks)('without %s, mail is fetched once and then deleted', async (commands) => {
  const { server, inbox, muttrc } = await refusing(commands, 'One');
  const mail = await open(inbox, `${muttrc}set pop_last`);
  await mail.keys('Gn');
  server.add('Two');
  await mail.keys('Gy');
  expect([mail.rows(), server.subjects()]).toEqual([['One', 'Two'], []]);
});

test.each(lacks)('without %s, a mailbox opens and purges', async (commands) => {
  const { server, url, muttrc } = await refusing(commands, 'One', 'Two');
  const mail = await open(url, muttrc);
  await mail.keys('<last-entry><delete-message><sync-mailbox>');
  expect([mail.rows(), server.subjects()]).toEqual([['One'], ['One']]);
});

test('a server without CAPA is still asked for TLS', async () => {
  const { inbox, muttrc } = await refusing(/^(CAPA|STLS)/gm, 'One');
  const mail = await open(inbox, `${muttrc}set ssl_starttls=yes ssl_force_tls=yes`);
  await mail.keys('G');
  expect(mail.notice()).toContain('offers no TLS');
});

test('a message that the server withholds stays there, and does not hold up the others', async () => {
  const { server, inbox, muttrc } = await refusing(/^RETR 1/gm, 'One', 'Two');
  const mail = await open(inbox, muttrc);
  await mail.keys('Gy');
  expect(mail.notice()).toMatch(/Fetched 1 message .*Left 1 message on the server: 127.0.0.1 said/);
  expect([mail.rows(), server.subjects()]).toEqual([['Two'], ['One']]);
});

test('a refused deletion is reported, and deletes nothing', async () => {
  const { server, url, muttrc } = await refusing(/^DELE 2/gm, 'One', 'Two');
  const mail = await open(url, muttrc);
  await mail.keys('<delete-pattern>~A<enter><sync-mailbox>');
  expect(mail.notice()).toContain('Cannot sync');
  expect([mail.rows(), server.subjects()]).toEqual([
    ['One', 'Two'],
    ['One', 'Two'],
  ]);
});
