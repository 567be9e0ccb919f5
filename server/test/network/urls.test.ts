import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Config } from '../../src/muttrc/config.ts';
import { runCommand } from '../../src/muttrc/load.ts';
import { withoutPasswords } from '../../src/muttrc/server-url.ts';
import { accountConfig, parseRemote, remoteName } from '../../src/network/account.ts';

async function configured(...lines: string[]) {
  const config = new Config();
  for (const line of lines) expect((await runCommand(config, line)).problems).toEqual([]);
  return config;
}

describe('naming a mailbox on a server', () => {
  test.each([
    ['IMAP://Mail.Example.org:143', 'imap://mail.example.org/'],
    ['imaps://me@example.org@example.org/Sent Items', 'imaps://me@example.org@example.org/Sent Items'],
    ['imap://me:hush@example.org/ann@example.org', 'imap://me@example.org/ann@example.org'],
    ['imap://example.org:1143/ann@example.org', 'imap://example.org:1143/ann@example.org'],
    ['imap://me:hu/sh@example.org/a', 'imap://me@example.org/a'],
    ['imap://[::1]:1143/Entw%C3%BCrfe', 'imap://[::1]:1143/Entwürfe'],
    ['imap://example.org/50%', 'imap://example.org/50%'],
    ['{example.org}INBOX', 'imap://example.org/INBOX'],
    ['{me@example.org:1993/ssl}a/%41', 'imaps://me@example.org:1993/a/%2541'],
    ['pops://example.org:995', 'pops://example.org/'],
    ['snews://example.org/comp.mail.mutt', 'nntps://example.org/comp.mail.mutt'],
  ])('%s is %s', (text, name) => expect(remoteName(parseRemote(text, new Config()))).toBe(name));

  test.each(['/var/mail/me', '{not a host}x', 'imap', 'https://example.org/'])('%s is no server', (text) =>
    expect(parseRemote(text, new Config())).toBeUndefined(),
  );

  test.each(['imap://me:hush@', 'imap://me:hush@h:0/', 'imap://me:hush%@h/'])('%s is refused unquoted', (text) =>
    expect(() => parseRemote(text, new Config())).toThrow(/^(?!.*hush).*URL/),
  );

  test('any user and mailbox survive being named, and any password is set aside', () => {
    const text = fc.string({ minLength: 1 }).filter((each) => each === each.trim());
    const survives = (user: string, mailbox: string, password: string) => {
      const config = new Config();
      const remote = { protocol: 'imap', tls: true, host: 'example.org', port: 993, user, mailbox } as const;
      expect(parseRemote(remoteName(remote), config)).toEqual(remote);
      const login = `imaps://${encodeURIComponent(user)}`;
      const path = config.expandPath(`${login}:${encodeURIComponent(password)}@example.org/x`);
      expect([path, parseRemote(path, config).password]).toEqual([`${login}@example.org/x`, password]);
    };
    fc.assert(fc.property(text, text, text, survives), { seed: 1 });
  });

  test.each([
    ['imaps://me:hush@example.org', 'imaps://me@example.org/work'],
    ['imaps://me@example.org/INBOX/', 'imaps://me@example.org/INBOX/work'],
    ['{me@example.org/ssl}', 'imaps://me@example.org/work'],
  ])('with folder=%s, =work is %s', async (folder, path) => {
    const config = await configured(`set folder=${folder}`);
    expect([config.expandPath('=work'), config.prettyPath(path)]).toEqual([path, '=work']);
    expect(config.prettyPath(path.replace('example.org', 'Example.org:993'))).toBe('=work');
    expect(config.prettyPath('imaps://you:hush@example.org/work')).toBe('imaps://you@example.org/work');
    expect(config.get('folder')).not.toContain('hush');
  });

  test('a password is taken out of any text, and a port is not', () => {
    expect(withoutPasswords('imap://me:p@ss@h/ and smtp://me:1234@h, not imap://h:143/a@b')).toBe(
      'imap://me@h/ and smtp://me@h, not imap://h:143/a@b',
    );
  });
});

describe('account-hook', () => {
  const passwordAt = async (config: Config, url: string) =>
    (await accountConfig(config, parseRemote(url, config))).get('imap_pass');

  test.each([
    ['imaps://example.org/', 'imaps://example.org:993/work', 'hush'],
    ['imaps://example.org:993', 'imaps://example.org', 'hush'],
    ['me%40home@example.org', 'imaps://me@home@example.org', 'hush'],
    ['imaps://example.org/', 'imaps://example.org:1993/', ''],
    ['work', 'imaps://example.org/work', ''],
    ['!imaps://example.org/', 'imaps://example.org/', ''],
    ['!imaps://example.org/', 'imaps://example.net/', 'hush'],
  ])('for %s gives %s the password "%s"', async (regex, url, password) => {
    expect(await passwordAt(await configured(`account-hook ${regex} 'set imap_pass=hush'`), url)).toBe(password);
  });

  test("one account's settings reach neither the session nor, even through a copy, another account", async () => {
    const config = await configured(`account-hook example.org 'set imap_pass=hush'`);
    const own = await accountConfig(config, parseRemote('imaps://example.org', config));
    expect([config.get('imap_pass'), await passwordAt(own.clone(), 'imaps://example.net')]).toEqual(['', '']);
  });
});
