import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { FormattingOptions } from 'vscode-languageserver-types';
import { analyse } from '../../src/language/analysis.ts';
import { format } from '../../src/language/formatter.ts';
import type { Statement } from '../../src/muttrc/command.ts';
import { Config } from '../../src/muttrc/config.ts';
import type { Host } from '../../src/muttrc/host.ts';
import { Interpreter } from '../../src/muttrc/interpreter.ts';
import { dumpVariables } from '../../src/muttrc/query.ts';
import { type Dialect, dialects } from '../../src/text/dialect.ts';
import { scratch } from '../support/scratch.ts';
import { edited } from './edits.ts';

const path = `${scratch()}/rc`;

async function formatted(text: string, dialect: Dialect = 'mutt', options?: Partial<FormattingOptions>) {
  const analysis = await analyse(path, { dialect, read: (name) => (name === path ? text : undefined) });
  const file = analysis.files.get(analysis.root);
  if (!file) throw new Error('the file was not read');
  return edited(file, format({ path, file, analysis }, options));
}

test.each([
  ['  set    sort=threads  \nbind\tindex  g   noop', 'set sort=threads\nbind index g noop\n'],
  ['set my_a = 1\nset my_b = 2\nset my_c=3\n', 'set my_a = 1\nset my_b = 2\nset my_c = 3\n'],
  ['set my_a=1\nset my_b=2\nset my_c = 3\n', 'set my_a=1\nset my_b=2\nset my_c=3\n'],
  ['\n\nset beep\n\n \n\n\n# end  \n\n\n', 'set beep\n\n\n# end\n'],
  ['set  beep\r\nunset  help', 'set beep\r\nunset help\r\n'],
  ['folder-hook  .   set   sort=date\n', 'folder-hook . set   sort=date\n'],
  ['set  realname="a   b"   # why\n', 'set realname="a   b"   # why\n'],
])('formats %j', async (text, expected) => {
  expect(await formatted(text)).toBe(expected);
});

test.each([
  ['nothing', ''],
  ['a table', 'color normal    red  default\ncolor indicator blue default\n'],
  ['shared indentation', '# Sound\n  set beep\n  set beep_new\n'],
  ['a continued line', 'set  beep \\\n    help  \n'],
  ['the blank that keeps a comment from continuing', '# c:\\ \nset beep\n'],
  ['blanks in a header', 'my_hdr X-A:  b  \n'],
  ['an open quote', 'set realname="a  \n'],
  ['a line that runs a command', 'set  realname=`whoami`   beep\n'],
  ['an unknown command', 'future  a   b\n'],
  ["another dialect's command", 'ifdef  sort set   beep\n'],
  ['a + that is part of a name', 'set my_a = 1\nset my_b = 2\nset my_c+= 3\n'],
  ['a blank after a last semicolon', 'set beep; \n'],
  ['the end of a hook', `folder-hook . 'set realname="a'  \n`],
  ['a value that starts with =', 'set record= =sent\n'],
  ['a file with lone carriage returns', 'set  beep\rset  help\r'],
])('leaves alone %s', async (_, text) => {
  expect(await formatted(text)).toBe(text);
});

test("keeps to the editor's choices about line and file ends", async () => {
  const options = { trimTrailingWhitespace: false, insertFinalNewline: false, trimFinalNewlines: false };
  expect(await formatted('set  beep \nset help', 'mutt', options)).toBe('set beep \nset help');
  expect(await formatted('set beep\n\n', 'mutt', options)).toBe('set beep\n\n');
});

/** What a real load sees and does, where every command prints an opening quote. */
async function meaning(text: string, dialect: Dialect) {
  const seen: unknown[] = [];
  const host: Host = {
    readFile: async () => '',
    checkFolder: async () => {},
    environment: () => undefined,
    async runShell(command) {
      seen.push(command);
      return { output: Buffer.from('"a  b') };
    },
  };
  const observe = ({ command, arguments: all }: Statement) =>
    seen.push([command.value.text, ...all.map(({ role, value }) => `${role} ${value.text}`)]);
  const config = new Config(dialect);
  const interpreter = new Interpreter(config, host, { observe });
  await interpreter.runFile(text, 'rc');
  const problems = interpreter.problems.map(({ rule, message }) => `${rule} ${message}`);
  return { seen, problems, variables: dumpVariables(config, { changedOnly: true }) };
}

const blank = fc.constantFrom('', ' ', ' ', ' ', '  ', '   ', '\t', ' \\\n ');
const starts =
  `set|set my_a|set my_a =|set realname =|set my_a = my_hdr|set record|unset|alias a|my_hdr X:|bind index|macro index x
  |folder-hook .|send-hook !|ifdef sort|color index|finish|future|$my_a|#|`.split('|');
const words = String.raw`= = += + - ; # " ' \ \\ ^ ! , beep set my_a $my_a $none =x é <enter> "a  b" 'c  d' `.split(
  ' ',
);
const word = fc.constantFrom(...words, '`x`', '"`x`"', '`', '\f', '\u00a0', '"a  b"');
const line = fc
  .tuple(fc.constantFrom(...starts), fc.array(word, { maxLength: 4 }), fc.array(blank, { minLength: 9, maxLength: 9 }))
  .map(([start, rest, blanks]) =>
    ['', ...start.trim().split(' '), ...rest].map((each, index) => each + (blanks[index] ?? '')).join(''),
  );
const muttrc = fc
  .array(fc.tuple(line, fc.constantFrom('\n', '\n', '\r\n', '\n\n', '\n \n\n\n', ';', '')), { maxLength: 6 })
  .map((lines) => lines.flat().join(''));

test('formatting changes only blanks, never the meaning, and nothing the second time', async () => {
  let changed = 0;
  const property = fc.asyncProperty(muttrc, fc.constantFrom(...dialects), async (text, dialect) => {
    const once = await formatted(text, dialect);
    if (once === text) return;
    changed++;
    expect(once.replace(/[ \t\r\n]/g, '')).toBe(text.replace(/[ \t\r\n]/g, ''));
    expect(await meaning(once, dialect)).toEqual(await meaning(text, dialect));
    expect(await formatted(once, dialect)).toBe(once);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
  expect(changed).toBeGreaterThan(200);
});
