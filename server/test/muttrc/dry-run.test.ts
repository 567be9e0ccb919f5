// The interpreter as a linter uses it: held to one dialect, running nothing, and observed.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Statement } from '../../src/muttrc/command.ts';
import { Config } from '../../src/muttrc/config.ts';
import { readingHost } from '../../src/muttrc/host.ts';
import { Interpreter } from '../../src/muttrc/interpreter.ts';
import type { Dialect } from '../../src/text/dialect.ts';
import { scratch } from '../support/scratch.ts';

async function dryRun(text: string, dialect?: Dialect) {
  const statements: Statement[] = [];
  const interpreter = new Interpreter(new Config(dialect), readingHost, {
    strict: true,
    observe: (statement) => statements.push(statement),
  });
  await interpreter.runFile(text, 'muttrc');
  const culprits = () => interpreter.problems.map(({ rule, start, end }) => [rule, text.slice(start, end)]);
  return { interpreter, statements, culprits };
}

test('nothing runs, and what would have come from a command is not judged', async () => {
  const mark = join(scratch(), 'ran');
  const { culprits } = await dryRun(`set my_a="\`echo > ${mark}\`" sort=$my_a read_inc=$UNDEFINED_NUMBER
    color normal $my_a \`echo red\`\nsource "echo > ${mark}|"\n\`echo > ${mark}\`\nmacro nope a "$my_a"`);
  expect([existsSync(mark), culprits()]).toEqual([false, [['unknown-menu', 'nope']]]);
});

test("another dialect's name is refused, with whose it is", async () => {
  const { interpreter } = await dryRun('set real_name=Ann\nset my_a=1\nset hdr_format=%s', 'muttng');
  expect(interpreter.problems.map(({ message }) => message)).toEqual([
    'the variable "real_name" exists only in NeoMutt',
    'the variable "my_a" exists only in mutt and NeoMutt',
    'hdr_format was renamed; use index_format',
  ]);
});

test('an observer sees each argument with its role', async () => {
  const { statements } = await dryRun(
    'set noweed sort=date; send-hook !~l "set askcc"\ncolor body bold red blue x\nalias -group g a b',
  );
  expect(statements.map((each) => each.arguments.map(({ role, value }) => `${role}:${value.text}`).join(' '))).toEqual([
    'operator:no variable:weed variable:sort operator:= value:date',
    'option:! envelope-pattern:~l command:set askcc',
    'color-object:body attribute:bold color:red color:blue regex:x',
    'option:-group group:g alias:a address:b',
  ]);
});

test("an error in a hook's command has its exact range through every level of quoting", async () => {
  const { interpreter, statements, culprits } = await dryRun(
    'folder-hook . "ifdef sort \'set realname=\\"a\\"; \\\n bind \\"index,nope\\" j noop\'"',
    'neomutt',
  );
  expect(culprits()).toEqual([]);
  const body = statements[0]?.arguments.find(({ role }) => role === 'command');
  if (body) await interpreter.runLine(body.value);
  expect(culprits()).toEqual([['unknown-menu', 'nope']]);
  expect(interpreter.problems[0]).toMatchObject({ line: 2, column: 15 });
});
