import { expect, test } from 'vitest';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';
import { popServer } from './server.ts';

const auth = ['PLAIN', 'LOGIN', 'CRAM-MD5', 'APOP', 'XOAUTH2', 'OAUTHBEARER'];
const account = await popServer({ auth, config: 'pop3_lock_session = yes' });
const plainAccount = await popServer({ config: 'ssl = no' });

async function fetchFrom(url: string, muttrc: string, ...answers: string[]) {
  const inbox = maildir();
  const mail = await open(inbox, `set spoolfile="${inbox}" pop_host="${url}" pop_delete=no\n${muttrc}`);
  mail.editor.answers.push(...answers);
  await mail.type('G');
  return mail;
}

const attempts = (sent: string[]) => sent.flatMap((line) => /^(AUTH \S+|APOP|USER)/.exec(line)?.[0] ?? []);

test.each([
  ['', 'AUTH PLAIN'],
  ['pop_authenticators=user', 'USER'],
  ['pop_authenticators=apop', 'APOP'],
  ['pop_authenticators=login', 'AUTH LOGIN'],
  ['pop_authenticators=gssapi:CRAM-MD5:user', 'AUTH CRAM-MD5'],
  ['pop_oauth_refresh_command="echo secret"', 'AUTH OAUTHBEARER'],
  ['pop_oauth_refresh_command="echo secret" pop_authenticators=xoauth2', 'AUTH XOAUTH2'],
])('with "%s", signs in by %s', async (setting, method) => {
  const { url, muttrc, sent } = await account('One').proxied();
  const mail = await fetchFrom(url, `${muttrc}set pop_last=no ${setting}`);
  expect([mail.rows(), attempts(sent())]).toEqual([['One'], [method]]);
});

test.each([
  ['yes', ['AUTH PLAIN', 'APOP', 'USER']],
  ['no', ['AUTH PLAIN']],
])(
  'with pop_auth_try_all=%s, a wrong password is tried by %j',
  async (setting, methods) => {
    const { url, muttrc, sent } = await account('One').proxied();
    const mail = await fetchFrom(url, `${muttrc}set pop_pass=wrong pop_auth_try_all=${setting}`);
    expect(mail.notice()).toMatch(/could not sign in: 127.0.0.1 said ".*Authentication failed"/);
    expect(attempts(sent())).toEqual(methods);
  },
  30_000,
);

test('says so when no method is in common', async () => {
  const server = account();
  const mail = await fetchFrom(server.url(), `${server.muttrc}set pop_authenticators=gssapi`);
  expect(mail.notice()).toContain('which offers PLAIN LOGIN');
});

test('STLS comes before the password, which is asked for once', async () => {
  const server = account('One');
  const { url, proxy, sent } = await server.proxied();
  const mail = await fetchFrom(url, `${server.muttrc}unset pop_pass`, 'secret');
  await mail.type('G');
  expect([mail.rows(), mail.notice(), mail.editor.prompts.length]).toEqual([['One'], 'No new mail.', 1]);
  expect(sent().slice(0, 2)).toEqual(['CAPA', 'STLS']);
  expect(JSON.stringify(proxy.steps)).not.toMatch(/AUTH PLAIN|Subject/);
});

test.each(['yes', 'no'])('no password goes to a server without TLS, with ssl_force_tls=%s', async (setting) => {
  const server = plainAccount('One');
  const { url, sent } = await server.proxied();
  const mail = await fetchFrom(url, `${server.muttrc}set ssl_force_tls=${setting}`);
  expect(mail.notice()).toContain('no TLS');
  expect(sent()).toEqual(['CAPA']);
});

test('an open mailbox and fetch-mail share a server that allows one connection', async () => {
  const server = account('One');
  const mail = await open(server.url(), `${server.muttrc}set spoolfile="${maildir()}" pop_host="${server.url()}"`);
  await mail.keys('Gn');
  expect(mail.notice()).toContain('Fetched 1 message');
});
