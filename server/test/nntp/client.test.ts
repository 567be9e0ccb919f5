import { readdirSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startInn } from '../../../test-fixtures/servers/inn.js';
import { startProxy } from '../../../test-fixtures/servers/proxy.js';
import { Unreachable } from '../../src/network/errors.ts';
import { HeaderFields } from '../../src/stores/header-fields.ts';
import { headerOf, overviewFormat, parseOverview } from '../../src/stores/nntp/overview.ts';
import { olderServer, readerOf } from './reader.ts';

let plain, upgraded, secure;

beforeAll(async () => {
  plain = await startInn();
  upgraded = await startInn({ tls: 'starttls', auth: true });
  secure = await startInn({ tls: 'implicit', auth: true, sasl: true });
  await plain.post(
    { id: '<root*1@example.test>', subject: 'Root' },
    { id: '<gone@example.test>' },
    { subject: 'Child', references: '<root*1@example.test>' },
    { subject: 'Stranger', references: '<rootx1@example.test>' },
  );
  plain.cancel('<gone@example.test>');
});
afterAll(() => Promise.all([plain, upgraded, secure].map((inn) => inn?.close())));

const article = (id: string, groups = 'local.misc') =>
  Buffer.from(`From: a@example.test\nNewsgroups: ${groups}\nSubject: Dots\nMessage-ID: ${id}\n\n.\n..two\n`);

async function behindProxy(more = '', inn = plain) {
  const proxy = await startProxy(inn.port);
  onTestFinished(() => proxy.close());
  const { client } = await readerOf(inn).server(`set nntp_host=127.0.0.1:${proxy.port}\n${more}`);
  return { proxy, client };
}

test.each([
  ['STARTTLS', () => upgraded],
  ['TLS from the start', () => secure],
])('signs in over %s, posts, and reads the article back', async (_, inn) => {
  const { client } = await readerOf(inn()).server();
  await client.post(article('<dots@example.test>'));
  expect(String(await client.articleById('dots@example.test'))).toMatch(/Subject: Dots\n.*\n\n\.\n\.\.two\n$/s);
  expect(await client.articleById('<none@example.test>')).toBeUndefined();
});

test('signs in when the server asks, with the password of $account_command', async () => {
  const command = String.raw`printf 'login: robin\\npassword: open-sesame\\n'; true`;
  const { client } = await readerOf(secure).server(`set nntp_user="" nntp_pass="" account_command="${command}"`);
  expect(await client.group('local.test')).toEqual({ low: 1, high: 0 });
});

test.each([
  ['set nntp_pass=wrong', /refused the login of robin/],
  ['set nntp_authenticators=plain', /refused the login of robin/],
  ['set nntp_authenticators=gssapi', /offers no way to sign in/],
  ['unset ssl_ca_certificates_file', /certificate/],
])('%s is a clear refusal', async (line, message) => {
  const { client } = await readerOf(upgraded).server(line);
  await expect(client.group('local.test')).rejects.toThrow(message);
});

test.each(['plain', 'login', 'cram-md5'])(
  'signs in by SASL with %s, and only with the right password',
  async (method) => {
    const groupWith = async (more: string) =>
      (await readerOf(secure).server(`set nntp_authenticators=${method} ${more}`)).client.group('local.test');
    expect(await groupWith('')).toEqual({ low: 1, high: 0 });
    await expect(groupWith('nntp_pass=wrong')).rejects.toThrow('refused the login of robin');
  },
);

test('the next of $nntp_authenticators is tried when one fails', async () => {
  const { client } = await readerOf(upgraded).server('set nntp_authenticators=login:user');
  expect(await client.group('local.test')).toBeDefined();
});

test('no password goes to a server that cannot start TLS', async () => {
  const inn = await startInn({ auth: true });
  onTestFinished(() => inn.close());
  const { proxy, client } = await behindProxy('set ssl_starttls=yes', inn);
  await expect(client.group('local.test')).rejects.toThrow('password was withheld');
  expect(proxy.steps.filter(({ text }) => text.includes(inn.password))).toEqual([]);
  const forced = await readerOf(inn).server('set ssl_force_tls');
  await expect(forced.client.group('local.test')).rejects.toThrow('$ssl_force_tls requires');
});

test.each([
  ['today', /^$/],
  ['RFC 2980', /^(CAPABILITIES|OVER|XPAT|HDR|LISTGROUP \S+ )/],
  ['RFC 977', /^(CAPABILITIES|MODE|DATE|X?OVER|XPAT|X?HDR|LISTGROUP|LIST )/],
])('a server of %s gives its groups, overviews and descendants', async (_, unknown) => {
  const { client, groups } = await readerOf(plain).server(`set nntp_host=${await olderServer(plain, unknown)}`);
  await groups.load();
  expect(groups.byName.get('local.test')).toMatchObject({ low: 1, high: 4, status: 'y' });
  const overviews = await client.overview('local.test', [1, 4]);
  const rows = overviews.map(({ number, headers }) => `${number} ${headerOf(headers, 'subject')}`);
  expect(rows).toEqual(['1 Root', '3 Child', '4 Stranger']);
  expect(await client.descendants('local.test', [1, 4], '<root*1@example.test>')).toEqual([3]);
});

test('the list of groups is cached, and grows by the groups created since', async () => {
  const reader = readerOf(plain);
  await (await reader.server()).groups.load();
  plain.addGroup('local.späť', 'm');
  const { groups, groupsFile } = await reader.server();
  expect(await groups.loadCached()).toBe(true);
  expect([...groups.byName.values()].map((group) => group.description)).toEqual(['Test posts', 'Everything else']);
  expect(await groups.checkNewGroups()).toMatchObject([{ name: 'local.späť', status: 'm', isNew: true }]);
  plain.removeGroup('local.späť');
  await (await reader.server()).groups.checkArticles(['local.späť']);
  const later = await reader.server();
  await later.groups.loadCached();
  expect([...later.groups.byName.keys()]).toEqual(['local.test', 'local.misc']);

  expect([readdirSync(`${reader.folder}/cache`), statSync(groupsFile).mode & 0o777]).toEqual([['lurcher'], 0o600]);
  writeFileSync(groupsFile, 'damaged');
  const afresh = await reader.server('unset nntp_load_description');
  await afresh.groups.load();
  expect(afresh.groups.byName.get('local.test')).toMatchObject({ description: '', isNew: false });
});

test('a dropped connection is made again, in the same group, unless $nntp_reconnect is no', async () => {
  for (const setting of ['ask-yes', 'no']) {
    const { proxy, client } = await behindProxy(`set nntp_reconnect=${setting}`);
    await client.group('local.test');
    proxy.cut();
    proxy.restore();
    if (setting === 'no') await expect(client.article('local.test', 1)).rejects.toThrow(Unreachable);
    expect(String(await client.article('local.test', 1))).toContain('Subject: Root');
  }
});

test('a stalled request can be cancelled, and so can one that waits behind it', async () => {
  const { proxy, client } = await behindProxy();
  const stalled = proxy.stallAt(/^ARTICLE/);
  const [first, second] = [new AbortController(), new AbortController()];
  const requests = [first, second].map(({ signal }) => client.article('local.test', 1, { signal }));
  await stalled;
  second.abort(new Error('second'));
  await expect(requests[1]).rejects.toThrow('second');
  first.abort(new Error('first'));
  await expect(requests[0]).rejects.toThrow('first');
  proxy.restore();
  expect(String(await client.article('local.test', 3))).toContain('Subject: Child');
});

test('a post whose answer is lost is not sent twice, and a refusal gives the reason', async () => {
  const { proxy, client } = await behindProxy();
  await expect(client.post(article('<no@example.test>', 'no.such'))).rejects.toThrow(/441 .*no\.such/);
  void proxy.cutAfter(/Subject: Dots/).then(() => proxy.restore());
  await expect(client.post(article('<once@example.test>'))).rejects.toThrow('may have been posted');
  expect(await client.group('local.misc')).toEqual({ low: 1, high: 1 });
});

test('a name or a Message-ID cannot carry a second command', async () => {
  const { client } = await readerOf(plain).server();
  await expect(client.group('local.test\r\nPOST')).rejects.toThrow('is not the name of a newsgroup');
  await expect(client.articleById('<a@b>\r\nPOST')).rejects.toThrow('is not a Message-ID');
});

test('$nntp_newsrc can name a file for each server', async () => {
  const { newsrc } = await readerOf(secure).server('set nntp_newsrc=/news/%S-%s-%u-%p');
  expect(newsrc.path).toBe(`/news/snews-127.0.0.1-robin-${secure.port}`);
});

test('any overview line gives well-formed headers', () => {
  const field = fc
    .uint8Array({ maxLength: 12 })
    .map((bytes) => Buffer.from(bytes).toString('latin1').replaceAll('\n', ''));
  const property = fc.property(fc.array(field, { maxLength: 12 }), (values) => {
    const { headers } = parseOverview(['7', ...values].join('\t'), overviewFormat([]));
    const fields = new HeaderFields(headers);
    while (fields.next());
    expect(fields.end).toBe(headers.length);
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
});
