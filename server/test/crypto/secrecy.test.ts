import { once } from 'node:events';
import { readFileSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeEach, expect, test, vi } from 'vitest';
import { leftDrafts } from '../../src/compose/draft-store.ts';
import { sendsSettled } from '../../src/functions/sends.ts';
import { startClient } from '../lsp/client.ts';
import { maildir } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';
import { filesHolding, marker, secretMail } from '../support/secret-mail.ts';
import { keepingSendmail } from '../support/sendmail.ts';
import { open } from '../support/session.ts';

const secret = secretMail();
afterAll(secret.stop);
beforeEach(() => {
  vi.stubEnv('XDG_STATE_HOME', scratch());
  vi.stubEnv('GNUPGHOME', secret.home);
  return () => void vi.unstubAllEnvs();
});

/** The folder above holds the home, the temporary folder and every mailbox. */
const leaks = (word = marker) => filesHolding(word, dirname(tmpdir()));

function account() {
  const sendmail = keepingSendmail();
  const muttrc = `${sendmail.muttrc}set record=${maildir()} postponed=${maildir()} recall=no include=yes
set history_file=${scratch()}/history save_history=100\n`;
  return { muttrc, sent: sendmail.sent };
}

test('reading, replying, a crash, postponing and sending leave nothing in clear, and lose nothing', async () => {
  const { muttrc, sent } = account();
  const mailbox = maildir({ raw: secret.raw });
  const config = join(scratch({ muttrc: `${muttrc}push "<display-message><reply><enter><enter>"` }), 'muttrc');
  const { client, engine } = await startClient({}, {});
  const replying = new Promise((resolve) =>
    client.onNotification('lurcher/update', ({ drafts }) => drafts?.[0] && resolve(drafts[0].text)),
  );
  client.sendRequest('lurcher/open', { config, mailbox, columns: 80, height: 20, windowRows: 50 }).catch(() => {});
  const text = await replying;
  expect(text).toContain(`> Meet me in ${marker}.`);
  engine.kill('SIGKILL');
  await once(engine, 'exit');
  expect(leaks()).toEqual([]);

  const mail = await open(mailbox, muttrc);
  await mail.keys(`<display-message><search>${marker}<enter><exit><limit>~b ${marker}<enter><limit>all<enter>`);
  await mail.keys('<background-compose-menu><select-entry>');
  expect(mail.draft()).toBe(text);
  await mail.write(`${text}${marker} it is.\n`);
  expect(leaks()).toEqual([]);
  await mail.keys('<postpone-message>');
  expect(mail.notice()).toContain('Postponed');
  expect(leaks()).toEqual([]);
  await mail.keys('<recall-message>');
  expect(leaks()).toEqual([]);
  await mail.keys('<send-message>');
  await sendsSettled(mail.session);
  expect(secret.readAsAnn(sent()[0].text)).toContain(`> Meet me in ${marker}.\r\n`);
  expect(sent()[0].text).toContain('Subject: ...');
  expect(secret.readAsAnn(sent()[0].text)).toContain(`${marker} it is.`);
  await mail.session.perform(() => mail.session.views.closeAll());
  expect(leaks()).toEqual([]);
});

test.each([
  ['a reply', 'unset crypt_replyencrypt', '<reply><enter><enter>'],
  ['a forward', 'set mime_forward=no forward_attachments=yes', '<forward-message>cy@example.org<enter><enter>'],
  ['a message used as a template', '', '<resend-message>'],
])('%s that holds decrypted text is secret without a Pgp header', async (_, settings, keys) => {
  const mail = await open(maildir({ raw: secret.raw }), `${account().muttrc}${settings}`);
  await mail.keys(`<display-message>${keys}`);
  await mail.write(mail.draft().replace(/^Pgp:.*\n/m, ''));
  expect(mail.draft()).toContain(`Meet me in ${marker}`);
  expect(leaks()).toEqual([]);
  await mail.keys('<postpone-message>');
  expect(mail.notice()).toContain('Postponed');
  await mail.keys('<recall-message>');
  expect(mail.draft()).toContain(`Meet me in ${marker}`);
  expect(leaks()).toEqual([]);
});

test('asking for encryption replaces what was stored in clear, parts too', async () => {
  const { muttrc, sent } = account();
  const mailbox = maildir({ body: 'Soup\n' });
  const mail = await open(mailbox, `${muttrc}set mime_forward=yes`);
  await mail.keys('<forward-message>ann@example.org<enter><enter>');
  await mail.write(`${mail.draft()}Timbuktu\n`);
  expect([leaks('Timbuktu').length, leaks('Soup').length]).toEqual([1, 2]);
  await mail.write(`Pgp: E\n${mail.draft()}`);
  expect([leaks('Timbuktu').length, leaks('Soup').length]).toEqual([0, 1]);
  await mail.session.drafts.leave();

  const later = await open(mailbox, muttrc);
  await later.keys('<background-compose-menu><select-entry><send-message>');
  await sendsSettled(later.session);
  expect(secret.readAsAnn(sent()[0].text)).toMatch(/Timbuktu.*Soup/s);
});

test('a draft that cannot be decrypted is kept for later', async () => {
  const mail = await open(maildir({}), `${account().muttrc}set crypt_autoencrypt`);
  await mail.keys('<mail>ann@example.org<enter>Plans<enter>');
  await mail.session.drafts.leave();
  const keyless = await open(maildir({}), 'set lurcher_pgp_backend=builtin');
  const [left] = await leftDrafts(expect.unreachable);
  await expect(left.claim(keyless.config)).rejects.toThrow('is kept, but was not opened');
  await mail.keys('<background-compose-menu><select-entry>');
  expect(mail.draft()).toContain('Subject: Plans');
});

test('with no key of your own, the draft stays in memory, and Lurcher says so', async () => {
  const mail = await open(maildir({}), `${account().muttrc}set lurcher_pgp_backend=builtin`);
  await mail.keys('<mail>ann@example.org<enter>Plans<enter>');
  await mail.write(`${mail.draft()}Samarkand\n`);
  await mail.write(`Pgp: E\n${mail.draft()}`);
  await vi.waitFor(() => expect(mail.notice()).toMatch(/^A crash would lose this draft.*no key of your own/));
  expect(leaks('Samarkand')).toEqual([]);
  await expect(mail.session.drafts.leave()).rejects.toThrow('Send or discard the draft "Plans" first');
  expect(mail.draft()).toContain('Samarkand');
});

test.runIf(process.platform === 'linux')('a viewer gets a decrypted attachment from a folder in memory', async () => {
  const mailcap = join(scratch({ mailcap: 'application/x-map; cat %s \\; echo %s; copiousoutput\n' }), 'mailcap');
  const mail = await open(maildir({ raw: secret.raw }), `set mailcap_path=${mailcap}`);
  await mail.keys('<view-attachments><last-entry><view-attach>');
  const [, path] = new RegExp(`The road to ${marker}\\s*(/\\S+)`).exec(mail.lines().join(''));
  expect(statfsSync(dirname(dirname(path))).type).toBe(0x01021994);
  expect(() => readFileSync(path)).toThrow('ENOENT');
});
