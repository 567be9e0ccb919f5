// What the real programs answered for each configuration in the fixture.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Config } from '../../src/muttrc/config.ts';
import { readingHost, systemHost } from '../../src/muttrc/host.ts';
import { Interpreter } from '../../src/muttrc/interpreter.ts';
import { queryVariable } from '../../src/muttrc/query.ts';
import { type Dialect, dialects } from '../../src/text/dialect.ts';

type Case = { config: string; query?: string } & Partial<Record<Dialect, { errorLines: number[]; value?: string }>>;

const cases: Case[] = readFileSync(new URL('../../../test-fixtures/muttrc-cases.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

process.env.CASE_ENV = 'env';

const errorLines = ({ problems }: Interpreter) => [
  ...new Set(problems.filter(({ severity }) => severity === 'error').map(({ line }) => line)),
];

describe.each(dialects)('%s', (dialect) => {
  test.each(cases.filter((each) => each[dialect]).map((each) => [each.config, each] as const))(
    '%j',
    async (text, each) => {
      const { errorLines: expected, value } = each[dialect] ?? {};
      const linter = new Interpreter(new Config(dialect), readingHost, { strict: true });
      await linter.runFile(text, 'muttrc');
      expect(errorLines(linter)).toEqual(expected);
      if (expected?.length) return;

      const engine = new Interpreter(new Config(dialect), systemHost);
      await engine.runFile(text, 'muttrc');
      expect(engine.problems).toEqual([]);
      if (each.query && value !== undefined)
        expect(queryVariable(engine.config, each.query)).toBe(`${each.query}=${JSON.stringify(value)}`);
    },
  );
});
