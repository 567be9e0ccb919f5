import { readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aliasLine, appendAlias } from '../../src/compose/addresses/alias-file.ts';
import { plainText } from '../../src/compose/addresses/validity.ts';
import { formatAddress } from '../../src/message/address.ts';
import { loadConfig } from '../../src/muttrc/load.ts';
import { configure } from '../support/config.ts';
import { maildir } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/session.ts';

const ann = { name: 'ann', addresses: 'Änn <ann@example.org>', groups: [] };
const accept = '<enter><enter><enter>y<enter>';
const reload = async (file) => (await loadConfig({ file, skipDefaults: true })).config;

test('whatever a name holds, its line reads back as that one alias', async () => {
  const pieces = [...'\\`$#;\'"\n\r\0 {}^é\u2028', '$HOME', '`echo x`', 'set weed=no', '\\n', '\\c'];
  const text = fc.array(fc.constantFrom(...pieces)).map((each) => each.join(''));
  await fc.assert(
    fc.asyncProperty(text, text, async (name, comment) => {
      const addresses = formatAddress({ name: plainText(name), address: 'a@example.org' });
      const config = await configure(`${aliasLine({ ...ann, addresses, comment })}\nalias next n@example.org`);
      expect([...config.aliases.values()].map((alias) => alias.addresses)).toEqual([addresses, 'n@example.org']);
      expect(config.uses.map((use) => use.name)).toEqual(['alias', 'alias']);
    }),
    { seed: 5, numRuns: 200 },
  );
});

test.each([
  ['', 'alias ann Änn <ann@example.org>\n'],
  ['set weed', '\nalias ann Änn <ann@example.org>\n'],
  ['set weed\r\n', 'alias ann Änn <ann@example.org>\r\n'],
  ['# a note \\\n', '\nalias ann Änn <ann@example.org>\n'],
  ['set config_charset=latin1\n', 'alias ann \\303\\204nn <ann@example.org>\n'],
])('an alias is added after %j', async (before, added) => {
  const file = `${scratch({ muttrc: before })}/muttrc`;
  await appendAlias(await reload(file), file, ann);
  expect(readFileSync(file, 'utf8')).toBe(before + added);
  expect((await reload(file)).aliases.get('ann').addresses).toBe(ann.addresses);
});

test('a file in UTF-16 is left as it was', async () => {
  const bytes = Buffer.from('\ufeffset weed\n', 'utf16le');
  const file = `${scratch({ muttrc: bytes })}/muttrc`;
  await expect(appendAlias(await configure(), file, ann)).rejects.toThrow('it is not text in UTF-8');
  expect(readFileSync(file)).toEqual(bytes);
});

test("create-alias offers the sender, and a sender's name stays a name", async () => {
  const file = `${scratch({})}/aliases`;
  const from = '=?utf-8?q?=60id=60_=24HOME=3B_=23=0Aset_weed=3Dno?= <x`id`@example.org>';
  const mail = await open(maildir({ from }), `set alias_file=${file}`);
  await mail.keys(`a${accept}`);
  expect(mail.notice()).toContain('Your configuration must source that file');
  const addresses = '"`id` $HOME; # set weed=no" <x`id`@example.org>';
  for (const config of [mail.config, await reload(file)]) expect(config.aliases.get('x_id_').addresses).toBe(addresses);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  await mail.keys('a<enter>');
  expect(mail.notice()).toBe('There is already an alias called x_id_.');
});

test('without $alias_file it adds to the configuration, and own mail offers its recipient', async () => {
  const folder = maildir({ from: 'me@example.org', to: 'Bo <bo@example.org>' });
  const mail = await open(folder, 'set from=me@example.org');
  await mail.keys(`a${accept}`);
  expect(readFileSync(mail.config.uses[0].place.file, 'utf8')).toBe(
    'set from=me@example.org\nalias bo Bo <bo@example.org>\n',
  );
});

test.each([
  ['<kill-line>a b<enter>', 'a b cannot name an alias'],
  ['<enter><kill-line>ann@<enter>', 'ann@ is not an address: nothing comes after the @.'],
  ['<enter><enter><enter>y<kill-line>/no/such/folder/aliases<enter>', 'It lasts until you quit.'],
])('create-alias explains a bad answer: %s', async (keys, notice) => {
  const mail = await open(maildir({ from: 'ann@example.org' }));
  await mail.keys(`a${keys}`);
  expect(mail.notice()).toContain(notice);
});
