// The PGP and S/MIME settings that the tests of reading and writing leave at their defaults.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchKeyring } from '../../../test-fixtures/crypto/gnupg.js';
import { smimeAuthority } from '../../../test-fixtures/crypto/smime.js';
import { programFor } from '../../src/crypto/gpg/program.ts';
import { openssl } from '../../src/crypto/smime/openssl-run.ts';
import { configure } from '../support/config.ts';
import { maildir } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';
import { armourIn, carrying, people, plain } from './people.ts';

const { ann, bo, annKey, boKey, give, session, signed, encrypted } = people();
const expiredKey = give(ann.generate('Ann Earlier <ann@example.org>', { created: '20200101T000000', expires: '1d' }));
const inlineSigned = () =>
  carrying(`Content-Type: text/plain; x-action=pgp-signed\n\n${ann.gpg(['-u', annKey, '--clearsign'], 'Open\n')}`);
const to = 'To: ann@example.org\n';
const reply = '<reply><enter><enter>';

test.each([
  ['set crypt_replysignencrypted', () => carrying(encrypted(plain('Secret'))), 'Pgp: ES\n'],
  ['set crypt_replysign pgp_replyinline', inlineSigned, 'Pgp: SI\n'],
  ['set crypt_autosign pgp_autoinline', () => ({}), 'Pgp: SI\n'],
  ['set crypt_autosign smime_is_default', () => ({}), 'Smime: S\n'],
  ['set crypt_autosign nocrypt_autopgp', () => ({}), 'Smime: S\n'],
  ['set crypt_autosign smime_is_default nocrypt_autosmime', () => ({}), 'Pgp: S\n'],
])('%s starts a reply so', async (muttrc, original, header) => {
  const mail = await session('gpg', [original()], muttrc);
  await mail.keys(reply);
  expect(mail.draft()).toContain(header);
});

test('a signature is checked only if $crypt_verify_sig allows, and dated only with $crypt_timestamp', async () => {
  const read = async (muttrc) => (await session('gpg', [carrying(signed(plain('Hi')))], muttrc)).read();
  expect(await read('set crypt_verify_sig=no')).not.toContain('Good signature');
  const [dated, undated] = [await read('set crypt_timestamp'), await read('unset crypt_timestamp')];
  expect(undated).toContain('Good signature');
  expect(dated.length).toBeGreaterThan(undated.length);
});

test('the key menu follows its format, its order, $pgp_long_ids and $pgp_show_unusable', async () => {
  const listed = async (muttrc) => {
    const mail = await session('gpg', [{}], `set pgp_entry_format=%k\n${muttrc}`);
    await mail.keys('<mail-key>ann@example.org<enter>');
    return mail;
  };
  const [current, earlier] = [annKey, expiredKey].map((key) => key.slice(-8));
  expect((await listed('set nopgp_long_ids pgp_sort_keys=date')).lines()).toEqual([earlier, current]);
  expect((await listed('set nopgp_long_ids pgp_sort_keys=reverse-date')).lines()).toEqual([current, earlier]);
  const mail = await listed('unset pgp_show_unusable');
  expect(mail.lines()).toEqual([annKey.slice(-16)]);
  await mail.keys('<view-name>');
  expect(mail.notice()).toContain('Ann Example');
  await mail.keys('<verify-key>');
  expect(mail.lines().join('').replaceAll(' ', '')).toContain(annKey);
});

test('$pgp_retainable_sigs signs first and then encrypts, and $fcc_clear keeps the copy open', async () => {
  const record = maildir();
  const mail = await session('gpg', [{}], `set pgp_retainable_sigs fcc_clear record=${record} pgp_sign_as=${boKey}`);
  const sent = await mail.send(`${to}Pgp: ES\n\nSecret\n`);
  expect(ann.gpg(['--decrypt'], armourIn(sent)).toString()).toContain('multipart/signed');
  expect(readFileSync(join(record, 'cur', readdirSync(join(record, 'cur'))[0]), 'utf8')).toContain('Secret');
});

test('$pgp_strict_enc keeps inline mail to seven bits', async () => {
  const sent = async (muttrc) => (await session('gpg', [{}], muttrc)).send(`${to}Pgp: SI\n\nA tortoise is a żółw.\n`);
  expect(await sent('set pgp_strict_enc')).not.toContain('żółw');
  expect(await sent('unset pgp_strict_enc')).toContain('żółw');
});

test('$pgp_mime_auto decides what becomes of inline mail with an attachment', async () => {
  const text = `${to}Pgp: SI\nAttach: ${scratch({ 'a.txt': 'a\n' })}/a.txt\n\nHi\n`;
  expect(await (await session('gpg', [{}], 'set pgp_mime_auto=yes')).send(text)).toContain('multipart/signed');
  expect(await (await session('gpg', [{}], 'set pgp_mime_auto=no')).send(text)).toBeUndefined();
});

test('$forward_decrypt and $mime_forward_decode decide what a forward attaches', async () => {
  const forwarded = async (muttrc) => {
    const mail = await session(
      'gpg',
      [carrying(encrypted(plain('Secret')))],
      `set mime_forward=yes nocrypt_replyencrypt\n${muttrc}`,
    );
    await mail.keys('<forward-message>ann@example.org<enter><enter>');
    await mail.write(mail.draft().replace(/^Pgp:.*\n/m, ''));
    await mail.keys('<send-message>');
    await expect.poll(() => mail.sent().length).toBe(1);
    return mail.sent()[0].text.includes('Secret');
  };
  const settings = ['set forward_decrypt=no', 'set forward_decrypt=yes', 'set forward_decrypt=yes mime_forward_decode'];
  expect([await forwarded(settings[0]), await forwarded(settings[1]), await forwarded(settings[2])]).toEqual([
    false,
    true,
    true,
  ]);
});

test('$pgp_getkeys_command fetches a missing key, and gets the address as one word', async () => {
  const folder = scratch();
  writeFileSync(join(folder, "o'ed@example.org"), ann.exportKey(ann.generate("Ed <o'ed@example.org>")));
  const mail = await session('gpg', [{}], `set pgp_getkeys_command="gpg --batch --import '${folder}/%r'"`);
  await mail.send("To: o'ed@example.org\nPgp: E\n\nSecret\n");
  expect(mail.lines()).toEqual([expect.stringContaining("Ed <o'ed@example.org>")]);
  expect(bo.gpg(['--list-keys']).toString()).toContain("o'ed@");
});

test.each(
  Object.entries({
    decrypt: 'pgp_decrypt_command',
    decode: 'pgp_decode_command',
    verify: 'pgp_verify_command',
    sign: 'pgp_sign_command',
    clearSign: 'pgp_clearsign_command',
    encrypt: 'pgp_encrypt_only_command',
    encryptAndSign: 'pgp_encrypt_sign_command',
    import: 'pgp_import_command',
    export: 'pgp_export_command',
    describe: 'pgp_verify_key_command',
    listPublic: 'pgp_list_pubring_command',
    listSecret: 'pgp_list_secring_command',
  }),
)('to %s, $%s names the program and its keyring', async (operation, name) => {
  const config = await configure(`set pgp_decrypt_command="gpg1 %f" ${name}="gpg2 --homedir /keys --batch %f"`);
  expect(programFor(config, operation)).toEqual({ launcher: [], path: 'gpg2', options: ['--homedir', '/keys'] });
});

test.each(
  `smime_decrypt_command smime_encrypt_command smime_sign_command smime_sign_opaque_command smime_verify_command
  smime_verify_opaque_command smime_pk7out_command smime_get_cert_command smime_get_cert_email_command
  smime_get_signer_cert_command`.split(/\s+/),
)('$%s names the openssl to run', async (name) => {
  const program = join(scratch(), 'my-openssl');
  writeFileSync(program, '#!/bin/sh\ntouch "$0.ran"\n', { mode: 0o700 });
  await openssl(await configure(`set ${name}="${program} smime %f"`), ['version']);
  expect(existsSync(`${program}.ran`)).toBe(true);
});

test('$smime_encrypt_with picks the cipher, and $smime_timeout how long a passphrase lasts', async () => {
  const authority = smimeAuthority(scratch());
  const [annCert, boCert] = [
    authority.issue('ann@example.org'),
    authority.issue('bo@example.org', { passphrase: 'open' }),
  ];
  const mail = await session(
    'builtin',
    [{}],
    `${authority.muttrc(boCert, [annCert])}set smime_encrypt_with=aes128 smime_timeout=0`,
  );
  mail.editor.answers.push('open', 'open');
  await mail.send(`${to}Smime: S\n\nOne\n`);
  const sent = await mail.send(`${to}Smime: ES\n\nTwo\n`);
  const aes128 = Buffer.from('608648016503040102', 'hex');
  expect(Buffer.from(sent.split('\n\n')[1], 'base64').includes(aes128)).toBe(true);
  expect(mail.editor.prompts).toHaveLength(2);
});

test('without $pgp_self_encrypt, the sender is no reader', async () => {
  const readers = async (muttrc) => {
    const sent = await (await session('gpg', [{}], `set pgp_default_key=${boKey}\n${muttrc}`)).send(
      `${to}Pgp: E\n\nHi\n`,
    );
    return ann.attempt(['--decrypt'], armourIn(sent)).stderr.match(/ENC_TO/g).length;
  };
  expect([await readers(''), await readers('unset pgp_self_encrypt')]).toEqual([2, 1]);
});

test('the protected subject is hidden behind $crypt_protected_headers_subject, and shown on request', async () => {
  const writer = await session('gpg', [{}], 'set crypt_protected_headers_write crypt_protected_headers_subject=Sealed');
  const raw = await writer.send(`${to}Pgp: E\n\nHi\n`);
  const shown = async (muttrc) => {
    const mail = await session('gpg', [{ raw }], muttrc);
    await mail.read();
    return mail.rows()[0];
  };
  expect([await shown(''), await shown('unset crypt_protected_headers_read')]).toEqual(['Plans', 'Sealed']);
});

test('smime-menu writes its header', async () => {
  const mail = await session('gpg');
  await mail.keys(`${reply}<smime-menu>s`);
  expect(mail.draft()).toContain('Smime: S\n');
});

test('with $pgp_use_gpg_agent the agent asks for the passphrase, and without it Lurcher does', async () => {
  const pinentry = join(scratch(), 'pinentry');
  const script =
    '#!/bin/sh\necho OK\nwhile read -r word rest; do [ "$word" = GETPIN ] && echo "D open"; echo OK; done\n';
  writeFileSync(pinentry, script, { mode: 0o700 });
  const keyring = scratchKeyring({ pinentry });
  onTestFinished(keyring.stop);
  const key = keyring.generate('Fay <fay@example.org>', { passphrase: 'open' });
  ann.importKeys(keyring.exportKey(key));
  const message = carrying(encrypted(plain('Secret'), ['--always-trust', '-r', key]));
  const outcome = async (verb: string) => {
    keyring.forgetPassphrases();
    const mail = await session('gpg', [message], `setenv GNUPGHOME ${keyring.home}\n${verb} pgp_use_gpg_agent`);
    mail.editor.answers.push('open');
    return [(await mail.read()).includes('Secret'), mail.editor.prompts.length];
  };
  expect([await outcome('set'), await outcome('unset')]).toEqual([
    [true, 0],
    [true, 1],
  ]);
});

test('of two own keys that a message is for, $smime_decrypt_use_default_key picks the default', async () => {
  const authority = smimeAuthority(scratch());
  const [usual, other] = [
    authority.issue('bo@example.org'),
    authority.issue('work@example.org', { passphrase: 'open' }),
  ];
  const pkcs12 = join(scratch({ pkcs12: authority.pkcs12(other, 'open') }), 'pkcs12');
  const message = carrying(authority.encrypt(plain('Secret'), [usual, other]).replace(/^MIME-Version:.*\n/, ''));
  const muttrc = `${authority.muttrc(usual)}set smime_default_key=work@example.org\n`;
  const importing = await session('builtin', [{}], muttrc);
  importing.editor.answers.push('open');
  await importing.keys(`<import-keys>${pkcs12}<enter>`);
  const questions = async (verb: string) => {
    const mail = await session('builtin', [message], `${muttrc}${verb} smime_decrypt_use_default_key`);
    mail.editor.answers.push('open');
    expect(await mail.read()).toContain('Secret');
    return mail.editor.prompts.length;
  };
  expect([await questions('set'), await questions('unset')]).toEqual([1, 0]);
});
