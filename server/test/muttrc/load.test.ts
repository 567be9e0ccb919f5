import { homedir } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { formatProblem, type LoadOptions, loadConfig, runCommand } from '../../src/muttrc/load.ts';
import { dumpVariables, queryVariable } from '../../src/muttrc/query.ts';
import { configure } from '../support/config.ts';
import { scratch } from '../support/scratch.ts';

afterEach(() => void vi.unstubAllEnvs());

/** Loads the first of `files`. */
async function load(files: Parameters<typeof scratch>[0] & object, options: LoadOptions = {}) {
  const folder = scratch(files);
  const loaded = await loadConfig({ file: join(folder, Object.keys(files)[0] ?? ''), ...options });
  return {
    ...loaded,
    folder,
    report: loaded.problems.map((problem) => formatProblem(problem).replaceAll(join(folder, '/'), '')),
  };
}

function loadFromHome(files: Record<string, string>) {
  const home = scratch(files);
  vi.stubEnv('HOME', home);
  vi.stubEnv('USERPROFILE', home);
  return loadConfig();
}

test('a bad line is reported with its place, and the rest loads', async () => {
  const { config, report } = await load({
    muttrc: 'set askcc\nset \\\n  sort=thread; set askbcc\nsett x\nset realname=Ann\n',
  });
  expect(report).toEqual([
    expect.stringMatching(/^muttrc:3:8: error: cannot set sort: it takes .*threads.*not "thread" \[bad-value]$/),
    'muttrc:4:1: error: unknown command "sett" [unknown-command]',
  ]);
  expect([config.get('askcc'), config.get('askbcc'), config.get('realname')]).toEqual([true, false, 'Ann']);
});

const text = '# Zoë\nset realname="Zoë \\\nÜnal"\n';
const utf16 = (value: string) => Buffer.from(value, 'utf16le');

test.each([
  ['a byte-order mark', `\ufeff${text}`],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['CR', text.replaceAll('\n', '\r')],
  ['Latin-1', Buffer.from(text, 'latin1')],
  ['one Latin-1 line', Buffer.concat([Buffer.from('# é\n', 'latin1'), Buffer.from(text)])],
  ['UTF-16', utf16(`\ufeff${text}`)],
  ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
  ['unmarked UTF-16', utf16(text)],
])('a file with %s reads like a clean one', async (_, muttrc) => {
  const { config, report } = await load({ muttrc });
  expect([config.get('realname'), report]).toEqual(['Zoë Ünal', []]);
});

test('$config_charset applies to the lines after it', async () => {
  const { config } = await load({
    muttrc: Buffer.from('set config_charset=koi8-r\nset realname=\xe1\xce\xd1\n', 'latin1'),
  });
  expect(config.get('realname')).toBe('Аня');
});

test('the first user file is read, and then lurcherrc', async () => {
  const { config, files } = await loadFromHome({
    '.muttrc': 'set askcc',
    '.config/neomutt/neomuttrc': 'set real_name=Neo askbcc',
    '.config/lurcher/lurcherrc': 'set realname=Own',
  });
  expect(files).toEqual(['neomutt/neomuttrc', 'lurcher/lurcherrc'].map((name) => join(homedir(), '.config', name)));
  expect([config.dialect, config.get('realname'), config.get('askbcc'), config.get('askcc')]).toEqual([
    'neomutt',
    'Own',
    true,
    false,
  ]);
});

test('with no configuration there are threads, weeded headers and $MAIL', async () => {
  vi.stubEnv('MAIL', '/var/mail/ann');
  const { config, files, problems } = await loadFromHome({});
  expect([files, problems, config.uses]).toEqual([[], [], []]);
  expect([config.get('sort'), config.get('spoolfile')]).toEqual(['threads', '/var/mail/ann']);
  expect(['Received: by x', 'From: Ann'].map((line) => config.isIgnored(line))).toEqual([true, false]);
});

test.each(['muttng', 'mutt', 'neomutt'] as const)(
  "in %s the user's order replaces the built-in one",
  async (dialect) => {
    const { config } = await load({ rc: 'alternative_order text/html\nalternative_order text/plain' }, { dialect });
    expect([config.alternativeOrder, config.headerOrder[0], config.attachmentRules.length]).toEqual([
      ['text/html', 'text/plain'],
      'from:',
      7,
    ]);
  },
);

test('-n skips the built-in file, and -e runs last', async () => {
  const { config } = await load({ rc: 'set realname=Ann' }, { skipDefaults: true, commands: ['set realname=Bo'] });
  expect(dumpVariables(config, { changedOnly: true })).toEqual(['realname="Bo"']);
});

test.each([
  ['.muttngrc', '', undefined, 'muttng'],
  ['.neomutt/muttrc', '', undefined, 'neomutt'],
  ['rc', '', undefined, 'mutt'],
  ['.muttngrc', '# lurcher: dialect=neomutt', undefined, 'neomutt'],
  ['.muttngrc', '# lurcher: dialect=neomutt', 'mutt', 'mutt'],
] as const)('%s holding %j with --dialect %s is %s', async (name, muttrc, dialect, expected) => {
  expect((await load({ [name]: muttrc }, { dialect })).config.dialect).toBe(expected);
});

test('a file that cannot be read is named', async () => {
  await expect(loadConfig({ file: 'nowhere' })).rejects.toThrow(
    'Cannot read the configuration nowhere: no such file or folder.',
  );
  await expect(load({ rc: 'ELF\0\0\0' })).rejects.toThrow('it is not a text file');
});

test('source follows relative paths and pipes, and finish ends one file', async () => {
  const { config, report, files } = await load({
    rc: 'source sub/a\nsource "echo set askbcc|"\nsource gone\nset my_end=1',
    'sub/a': 'source b\nsource c\nifndef lua finish\nset realname=Late',
    'sub/b': 'set realname=Ann',
    c: 'set askcc',
  });
  expect([config.get('realname'), config.get('askcc'), config.get('askbcc'), files.length]).toEqual([
    'Ann',
    true,
    true,
    4,
  ]);
  expect(config.userVariables.get('my_end')).toBe('1');
  expect(report).toEqual(['rc:3:8: error: cannot source gone: no such file [missing-file]']);
});

test('a file never sources from the working directory, and its hooks source from beside it', async () => {
  const { config, problems } = await load({ rc: 'source package.json\nfolder-hook . source work', work: 'set askcc' });
  expect(problems.map(({ rule }) => rule)).toEqual(['missing-file']);
  for (const hook of config.hooks) await runCommand(config, hook.argument, hook.place);
  expect(config.get('askcc')).toBe(true);
});

test('cycles, depth and growth are refused', async () => {
  expect((await load({ a: 'source b', b: 'source a' })).report).toEqual([
    expect.stringMatching(/^b:1:8: .*\[source-cycle]/),
  ]);
  const chain = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`f${n}`, `source f${n + 1}`]));
  expect((await load(chain)).report).toEqual([expect.stringContaining('more than 32 deep')]);
  const { report } = await load({ rc: `set my_a=x\n${'set my_a=$my_a$my_a\n'.repeat(21)}` });
  expect(report).toEqual([expect.stringContaining('[too-long]')]);
  const loop = await load({ rc: "set my_a='ifdef sort $my_a'\nifdef sort $my_a\nset askcc" });
  expect([loop.report, loop.config.get('askcc')]).toEqual([[expect.stringContaining('[too-deep]')], true]);
});

test('a failed command is reported, and stray output is not repeated', async () => {
  const { report } = await load({ rc: 'set realname="`exit 3`"\nset imap_pass=`echo correct horse`' });
  expect(report[0]).toBe('rc:1:16: warning: this command failed: it ended with status 3 [shell-failed]');
  expect(report[1]).toMatch(/^rc:2:15: error: .*put double quotes around the backticks/);
  expect(report.join()).not.toContain('horse');
});

test('what the user set and used is recorded with its place', async () => {
  const { config, report } = await load({ rc: '\nset hdr_format=%s\nlua-source x.lua' });
  expect(config.uses.map(({ kind, name, place }) => `${place.line}:${place.column} ${kind} ${name}`)).toEqual([
    '2:1 command set',
    '2:5 variable index_format',
    '3:1 command lua-source',
  ]);
  expect(report).toEqual(['rc:3:1: hint: Lurcher does not run Lua, so lua-source does nothing [unsupported]']);
});

test('queries quote values, shorten paths and mask passwords in a dump', async () => {
  const config = await configure(String.raw`set folder=~/m record=+sent imap_pass=hunter2 my_x='a"\b'`);
  expect(['folder', 'record', 'my_x', 'weed', 'nope'].map((name) => queryVariable(config, name))).toEqual([
    'folder="~/m"',
    'record="=sent"',
    String.raw`my_x="a\"\\b"`,
    'weed="yes"',
    undefined,
  ]);
  expect(dumpVariables(config, { changedOnly: true })).toContain('imap_pass="***"');
  expect((await runCommand(config, 'set ?weed; echo hello')).output).toEqual(['weed="yes"', 'hello']);
});
