// Passphrases, and the built-in key store.
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { keyFolder } from '../../src/crypto/builtin/store.ts';
import { scratch } from '../support/scratch.ts';
import { backends, carrying, people, plain } from './people.ts';

const { ann, bo, annKey, boKey, session, signed, encrypted } = people('open sesame');
const secret = carrying(encrypted(plain('Secret')));

describe.each(backends)('%s', (backend) => {
  test('a passphrase is asked for unseen, again when wrong, and kept until forget-passphrase', async () => {
    const mail = await session(backend, [secret]);
    mail.editor.answers.push('wrong', 'open sesame');
    expect(await mail.read()).toContain('┃ Secret');
    expect(mail.editor.prompts.map(({ masked, message }) => [masked, message.slice(0, 16)])).toEqual([
      [true, 'Passphrase for B'],
      [true, 'Wrong passphrase'],
    ]);
    await mail.keys('<exit>');
    expect(await mail.read()).toContain('┃ Secret');
    await mail.keys('<exit><forget-passphrase>');
    expect(await mail.read()).not.toContain('Secret');
    expect(mail.editor.prompts).toHaveLength(3);
  });

  test('declining the passphrase sends nothing, and keeps the draft', async () => {
    const mail = await session(backend);
    expect(await mail.send('To: ann@example.org\nPgp: S\n\nMine\n')).toBeUndefined();
    expect(mail.draft()).toContain('Mine');
  });
});

test('$pgp_timeout ends a passphrase', async () => {
  const mail = await session('builtin', [secret], 'set pgp_timeout=0');
  mail.editor.answers.push('open sesame');
  expect(await mail.read()).toContain('┃ Secret');
  await mail.keys('<exit>');
  expect(await mail.read()).not.toContain('Secret');
});

async function newcomer(mails = [{}]) {
  await session('builtin');
  vi.stubEnv('XDG_STATE_HOME', scratch());
  vi.stubEnv('GNUPGHOME', scratch());
  const mail = await session('auto', mails);
  const take = (bytes) => mail.keys(`<import-keys>${scratch({ key: bytes })}/key<enter>`);
  return Object.assign(mail, { take });
}

test('someone with no GnuPG makes a key, which GnuPG can use', async () => {
  const mail = await newcomer();
  mail.editor.answers.push('new words', 'new words');
  const folder = scratch();
  await mail.keys(`<generate-key><enter><list-keys><export-secret-key><kill-line>${folder}/secret<enter>`);
  expect(mail.lines()).toEqual([expect.stringContaining('es Bo <bo@example.org>')]);
  for (const name of readdirSync(keyFolder())) expect(statSync(join(keyFolder(), name)).mode & 0o077).toBe(0);
  const fingerprint = readdirSync(keyFolder())[0].split('.')[0];
  bo.gpg(['--passphrase', 'new words', '--import', `${folder}/secret`]);
  const sealed = bo.gpg(['--always-trust', '-r', fingerprint, '--encrypt'], 'Hello');
  expect(bo.gpg(['--passphrase', 'new words', '--decrypt'], sealed).toString()).toBe('Hello');
  bo.gpg(['--delete-secret-and-public-key', fingerprint]);

  await mail.take(readFileSync(join(keyFolder(), `${fingerprint}.revocation.asc`)));
  expect(mail.lines()[0]).toMatch(/^ +1 .R/);
  await mail.keys('<delete-key>yn');
  expect(mail.lines()).toHaveLength(1);
  await mail.keys('<delete-key>yy');
  expect(readdirSync(keyFolder())).toEqual([]);
});

test('trust is given to one name, and not to one that the key gains later', async () => {
  const key = ann.generate('Flo <flo@example.org>');
  const mail = await newcomer([carrying(signed(plain('Hi'), key))]);
  await mail.take(ann.exportKey(key));
  await mail.keys('<list-keys><trust-key>y<exit>');
  ann.gpg(['--quick-add-uid', key, 'Ann <ann@example.org>']);
  await mail.take(ann.exportKey(key));
  expect(await mail.read()).toContain('but the key is untrusted');
  await mail.keys('<list-keys><first-entry><trust-key>y<exit><exit>');
  expect(await mail.read()).toContain('Good signature from "Ann <ann@example.org>"\n');
});

test('importing a public key, or a copy that lacks a secret, loses no secret', async () => {
  const mail = await newcomer([secret]);
  await mail.take(bo.exportSecretKey(boKey, 'open sesame'));
  await mail.take(bo.exportKey(boKey));
  await mail.take(bo.gpg(['--passphrase', 'open sesame', '--export-secret-subkeys', boKey]));
  await mail.take(bo.gpg(['--passphrase', 'open sesame', '--export-secret-keys', `${boKey}!`]));
  mail.editor.answers.push('open sesame');
  expect(await mail.read()).toContain('┃ Secret');
  await mail.keys('<exit>');
  expect(await mail.send('To: ann@example.org\nPgp: S\n\nMine\n')).toContain('BEGIN PGP SIGNATURE');
});

test('a bad file is named, and a damaged key hides no other', async () => {
  const mail = await newcomer();
  await mail.take('Dear Bo');
  expect(mail.notice()).toMatch(/^Cannot import \/.*key\. There is no usable PGP key in it/);
  await mail.take(ann.exportKey(annKey));
  writeFileSync(join(keyFolder(), 'AB.public.asc'), 'torn');
  await mail.keys('<list-keys>');
  expect([mail.lines().length, mail.notice()]).toEqual([1, expect.stringContaining('AB.public.asc')]);
});

test('a key store of version 1 opens', async () => {
  const stored = new URL('release-keys', import.meta.url);
  const mail = await newcomer([{ raw: readFileSync(new URL('release-keys/message.eml', import.meta.url)) }]);
  cpSync(stored, join(keyFolder(), '..'), { recursive: true });
  mail.editor.answers.push('open sesame');
  expect(await mail.read()).toMatch(/Good signature from "Ann Example <ann@example.org>"\n.*┃ Secret/s);
});
