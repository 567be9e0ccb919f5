import { Config } from '../../src/muttrc/config.ts';
import { formatProblem, runCommand } from '../../src/muttrc/load.ts';
import type { Dialect } from '../../src/text/dialect.ts';

/** A Config from muttrc text, without the built-in defaults. Throws if the text has any problem. */
export async function configure(muttrc = '', dialect?: Dialect): Promise<Config> {
  const config = new Config(dialect);
  const { problems } = await runCommand(config, muttrc);
  if (problems.length > 0) throw new Error(problems.map(formatProblem).join('\n'));
  return config;
}
