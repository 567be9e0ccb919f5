import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { maildir } from '../../../server/test/support/mail.ts';
import { startDovecot } from '../../../test-fixtures/servers/dovecot.js';
import { startOAuth } from '../../../test-fixtures/servers/oauth.js';
import { startProxy } from '../../../test-fixtures/servers/proxy.js';
import { startSmtp } from '../../../test-fixtures/servers/smtp.js';
import { config, editor, eventually, muttrc, open, selected, vscode } from '../window.ts';

const question =
  'From: Ann Example <ann@example.org>\nSubject: Sailing\nMessage-ID: <1@example.org>\n\nWhen do we go?\n';
const settings = 'set from=bo@example.org fast_reply include=yes recall=no';
const status = () => vscode.page.locator('[id="lurcher.lurcher.status"]');

let dovecot: Awaited<ReturnType<typeof startDovecot>>;
let oauth: Awaited<ReturnType<typeof startOAuth>>;
beforeAll(async () => {
  oauth = await startOAuth();
  dovecot = await startDovecot({ auth: ['PLAIN', 'XOAUTH2'], config: oauth.dovecot });
});
afterAll(() => Promise.all([dovecot.close(), oauth.close()]));

async function askFor(mailbox: string) {
  await editor.run('Lurcher: Open Mailbox');
  await editor.prompt('Open mailbox');
  await vscode.page.keyboard.insertText(mailbox);
  await editor.press('Enter');
}

async function closeMail() {
  await editor.run('View: Close All Editor Groups');
  await status().waitFor({ state: 'detached' });
}

test('Ctrl+G stops a slow opening, with no view and from one', async () => {
  const link = await startProxy(dovecot.ports.imaps);
  onTestFinished(() => link.close());
  link.stall();
  writeFileSync(config, `${muttrc}\nset connect_timeout=600\n`);
  async function openAndStop() {
    await askFor(`imaps://ann@127.0.0.1:${link.port}/INBOX`);
    await eventually(() => editor.statusBar()).toContain('Ctrl+G stops it');
    await eventually(link.open).toBe(1);
    await editor.press('Control+G');
    await eventually(() => editor.statusBar()).not.toContain('Reading');
    await eventually(link.open).toBe(0);
  }
  await openAndStop();
  await open(maildir({ subject: 'Still here' }));
  await openAndStop();
  expect(await selected()).toContain('Still here');
});

test('IMAP mail is read and answered, and stays readable when the link goes', async () => {
  const smtp = await startSmtp();
  const link = await startProxy(dovecot.ports.imaps);
  for (const server of [smtp, link]) onTestFinished(() => server.close());
  const account = dovecot.account();
  await account.add('INBOX', question);
  await account.add('Sent');
  const url = (mailbox: string) => account.url(mailbox, { scheme: 'imaps', port: link.port });
  writeFileSync(config, `${muttrc}\n${settings}\n${smtp.muttrc}set record=${url('Sent')}\n`);

  await askFor(url('INBOX'));
  await editor.prompt('Password for');
  await vscode.page.locator('.quick-input-box input[type=password]').fill(dovecot.password);
  await editor.press('Enter');
  await editor.prompt('Keep the password');
  await editor.press('n');
  await eventually(selected).toContain('Sailing');
  await eventually(() => editor.focused()).toBe('index');
  await editor.press('Enter');
  await eventually(() => editor.text('pager')).toContain('When do we go?');
  await editor.press('r');
  await vscode.page.locator('.monaco-editor.focused[data-uri^="lurcher-draft:"]').waitFor();
  await editor.press('Control+End');
  await vscode.page.keyboard.type('At six.');
  await editor.press('Control+Enter');
  expect((await smtp.waitFor())[0].text).toContain('At six.');
  await eventually(() => account.messages('Sent')).toMatchObject([{ subject: 'Re: Sailing' }]);
  await eventually(() => editor.focused()).toBe('pager');
  await editor.press('q');
  await eventually(() => editor.tabs()).toHaveLength(1);
  await eventually(() => editor.focused()).toBe('index');
  await editor.press('Shift+Digit4');
  await eventually(() => account.messages()).toMatchObject([{ flags: ['\\Answered', '\\Seen'] }]);

  link.cut();
  await eventually(() => status().innerText()).toMatch(/offline/i);
  await editor.press('Enter');
  await eventually(() => editor.text('pager')).toContain('When do we go?');
});

test('a password that is kept serves the next session, until it is forgotten', async () => {
  const account = dovecot.account();
  for (const name of ['One', 'Two']) await account.add(name, question);
  writeFileSync(config, `${muttrc}\nset ssl_ca_certificates_file=${dovecot.caFile}\n`);
  await askFor(account.url('One'));
  await editor.prompt('Password for');
  await vscode.page.keyboard.insertText(dovecot.password);
  await editor.press('Enter');
  await editor.prompt('Keep the password');
  await editor.press('y');
  await eventually(selected).toContain('Sailing');
  await closeMail();

  await open(account.url('Two'));
  await eventually(selected).toContain('Sailing');
  await closeMail();

  await editor.run('Lurcher: Forget Passwords and Tokens');
  await vscode.page.getByText('has forgotten its saved passwords').first().waitFor();
  await editor.run('Notifications: Clear All Notifications');
  await askFor(account.url());
  await editor.prompt('Password for');
  await editor.press('Escape');
  await vscode.page.getByText('You did not sign in').first().waitFor();
  await editor.run('Notifications: Clear All Notifications');
});

test('the code to sign in with shows before any mail does, and the token goes to no file', async () => {
  const account = dovecot.account(oauth.user);
  await account.add('INBOX', question);
  writeFileSync(config, `${muttrc}\n${oauth.muttrc}set lurcher_oauth_flow=device\n`);
  await askFor(account.url());
  await editor.prompt('with a code');
  await editor.press('y');
  await eventually(() => editor.statusBar()).toContain('Enter the code');
  const [, code, page] = /code (\S+) at (\S+)/.exec(await editor.statusBar()) ?? [];
  await oauth.enterCode(page, code);
  await eventually(selected).toContain('Sailing');
  expect(existsSync(join(vscode.home, '.local/state/lurcher/oauth'))).toBe(false);
});
