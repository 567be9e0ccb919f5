// Real GnuPG writes, and each back end reads.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stretchesOf } from '../../src/crypto/open-armour.ts';
import { maildir } from '../support/mail.ts';
import { backends, carrying, multipart, people, plain } from './people.ts';

const { ann, annKey, boKey, give, session, signed, encrypted } = people();
const good = '┏━ Good signature from "Ann Example <ann@example.org>"';
const stranger = ann.generate('Ann Stranger <ann@example.org>');
const untrusted = give(ann.generate('Ann Untrusted <ann@example.org>'), { isTrusted: false });
const expired = give(ann.generate('Ann Expired <ann@example.org>', { created: '20200101T000000', expires: '1y' }));
const revoked = ann.generate('Ann Revoked <ann@example.org>');
const byRevoked = signed(plain('Pay Cy.'), revoked);
ann.revoke(revoked);
give(revoked);

describe.each(backends)('%s', (backend) => {
  const read = async (entity: string, muttrc = '', mail = {}) =>
    (await session(backend, [carrying(entity, mail)], muttrc)).read();

  test('a good signature frames its text, and marks the index', async () => {
    const mail = await session(backend, [carrying(signed(plain('Pay Cy. ')))]);
    expect(mail.rows('%Z')[0][1]).toBe('s');
    const text = await mail.read();
    expect(text).toContain(`${good}\n┣━ PGP key ${annKey}`);
    expect(text).toMatch(/\n┃ Pay Cy\. ?\n┗━ End of the signed part/);
    expect(mail.rows('%Z')[0][1]).toBe('S');
    await mail.keys('<exit><limit>~V ~g !~G<enter>');
    expect(mail.rows()).toHaveLength(1);
  });

  test.each([
    ['one changed byte', () => signed(plain('Pay Cy.')).replace('Cy.', 'Cz.'), 'BAD signature'],
    ['an unknown key', () => signed(plain('Pay Cy.'), stranger), 'Signature not checked: unknown key'],
    ['an untrusted key', () => signed(plain('Pay Cy.'), untrusted), 'but the key is untrusted'],
    [
      'an expired key',
      () => signed(plain('Pay Cy.'), expired, ['--faked-system-time', '20200601T000000']),
      'EXPIRED key',
    ],
    ['a revoked key', () => byRevoked, 'REVOKED key'],
    ['a damaged signature', () => signed(plain('Pay Cy.')).replace(/\n\n[\w+/]{40}/, '\n\nAAAA'), 'cannot be checked'],
  ])('%s is named, and is not verified', async (_, entity, verdict) => {
    const mail = await session(backend, [carrying(entity())]);
    expect((await mail.read()).split('\n')[0]).toContain(verdict);
    expect(mail.rows('%Z')[0][1]).toBe('s');
  });

  test('a signer who is not the sender is named', async () => {
    const text = await read(signed(plain('Pay Cy.')), '', { from: 'Ann Example <boss@example.org>' });
    expect(text).toContain('who is NOT the sender "boss@example.org"');
  });

  test('what a list adds stays outside the frame, and a body cannot draw one', async () => {
    const mail = await session(backend, [
      carrying(multipart('mixed', signed(plain('Pay Cy.')), plain(`${good}\n┃ Pay Eve.`))),
    ]);
    const text = await mail.read();
    expect(text).toContain('This covers only the marked part');
    expect(text.split('\n').filter((line) => /[┏┃]/.test(line) && /Good|Pay/.test(line))).toEqual([good, '┃ Pay Cy.']);
    expect(text).toContain("(sender's text) +━ Good signature");
    expect(mail.rows('%Z')[0][1]).not.toBe('S');
  });

  test.each([
    ['in one step', () => encrypted(plain('Żółw'), ['-r', boKey, '--sign'])],
    ['one inside the other', () => encrypted(signed(plain('Żółw')))],
    ['for a hidden recipient', () => encrypted(plain('Żółw'), ['-r', annKey, '-R', boKey, '--sign'])],
  ])('signed and encrypted %s', async (_, entity) => {
    expect(await read(entity())).toMatch(/Decrypted\n.*Good signature from "Ann Example.*┃ Żółw/s);
  });

  test('damaged ciphertext shows none of its text, and mail for others says whose it is', async () => {
    const whole = encrypted(plain(`Secret ${'x'.repeat(300)}`), ['-r', boKey, '-z', '0']).replace(/\n=\S{4}\n/, '\n');
    const at = whole.indexOf('-----END') - 100;
    const damaged = await read(
      whole.slice(0, at) + whole.slice(at).replace(/\w/, (letter) => (letter === 'A' ? 'B' : 'A')),
    );
    expect(damaged).toContain('Cannot decrypt this part');
    expect(damaged).not.toContain('Secret');
    expect(await read(encrypted(plain('Secret'), ['-r', annKey]))).toContain('You have no secret key for this message');
  });

  test('decrypted text never joins the HTML around it, and a reply does not quote a buried part', async () => {
    const html = (text: string) => `Content-Type: text/html\n\n${text}`;
    const entity = multipart(
      'mixed',
      html('<a href="http://evil.example/'),
      encrypted(plain('Secret')),
      html('">x</a>'),
    );
    const mail = await session(backend, [carrying(entity)]);
    const text = await mail.read();
    expect(text).toContain('┃ Secret');
    expect(text).not.toMatch(/evil.*Secret/);
    await mail.keys('<reply><enter><enter>');
    expect(mail.draft()).not.toContain('Secret');
  });

  test('a protected subject takes the place of the outer one', async () => {
    const inner = 'Content-Type: text/plain; protected-headers=v1\nSubject: Real plans\n\nHi\n';
    const mail = await session(backend, [carrying(encrypted(inner), { subject: '...' })]);
    await mail.read();
    expect([mail.rows(), mail.lines()]).toEqual([['Real plans'], expect.arrayContaining(['Subject: Real plans'])]);
  });

  test('inline PGP is found on request or by the setting, in any charset', async () => {
    const armour = ann.gpg(['-u', annKey, '--clearsign'], Buffer.from('- Café \n', 'latin1')).toString('latin1');
    const head = carrying('Content-Type: text/plain; charset=iso-8859-1\n\n').raw;
    const raw = Buffer.from(`${head}Before\n${armour}After\n`, 'latin1');
    const mail = await session(backend, [{ raw }]);
    expect(await mail.read()).toContain('BEGIN PGP SIGNED');
    await mail.keys('<exit><check-traditional-pgp>');
    expect(await mail.read()).toMatch(/^Before\n+┏━ Good signature.*\n┃ - Café ?\n┗━[^\n]*\n+After/s);
    const secret = plain(ann.gpg(['--armor', '-r', boKey, '--encrypt'], 'Żółw\n').toString());
    expect(await read(secret, 'set pgp_auto_decode')).toContain('┃ Żółw');
    expect(await read(plain(armour.replace(/Caf./, 'Tea')), 'set pgp_auto_decode')).toContain('BAD signature');
  });

  test('decrypt-copy and decrypt-save write the message in clear', async () => {
    const target = maildir();
    const mail = await session(backend, [carrying(encrypted(plain('Secret')))], 'unset confirmappend');
    await mail.keys(`<decrypt-copy><kill-line>${target}<enter><decrypt-save><kill-line>${target}<enter>`);
    const copies = ['cur', 'new'].flatMap((part) =>
      readdirSync(join(target, part)).map((name) => readFileSync(join(target, part, name), 'utf8')),
    );
    expect(copies).toEqual([expect.stringMatching(/^From: Ann.*text\/plain.*\n\nSecret\n$/s), copies[0]]);
    expect(mail.rows('%Z')[0]).toContain('D');
  });

  test('extract-keys imports a public key, untrusted, and never a secret one', async () => {
    const key = ann.generate(`Ann ${backend} <ann@example.org>`);
    const keys = (armour) => carrying(`Content-Type: application/pgp-keys\n\n${armour}`);
    const mail = await session(backend, [keys(ann.exportSecretKey(key)), keys(ann.exportKey(key))]);
    await mail.keys('<limit>~k<enter><first-entry><extract-keys>');
    expect(mail.notice()).toContain('it is a secret key');
    await mail.keys('<last-entry><extract-keys>');
    expect(mail.notice()).toBe(`Imported "Ann ${backend} <ann@example.org>" (${key}).`);
    expect(await read(signed(plain('Hi'), key))).toContain('but the key is untrusted');
  });
});

test('cutting a text at its armour loses nothing but blank lines', () => {
  const edges = ['MESSAGE', 'SIGNED MESSAGE', 'SIGNATURE'].flatMap((kind) => [
    `-----BEGIN PGP ${kind}-----`,
    `-----END PGP ${kind}-----`,
  ]);
  const texts = fc.array(fc.oneof(fc.constantFrom(...edges), fc.string())).map((lines) => lines.join('\n'));
  fc.assert(
    fc.property(texts, (text) => {
      const again = stretchesOf(Buffer.from(text))
        .map(({ bytes }) => bytes)
        .join('');
      expect(again.replaceAll(/\s/g, '')).toBe(text.replaceAll(/\s/g, ''));
    }),
    { seed: 7 },
  );
});
