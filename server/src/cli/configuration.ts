import type { Config } from '../muttrc/config.ts';
import { formatProblem } from '../muttrc/load.ts';
import { dumpVariables, queryVariable } from '../muttrc/query.ts';
import { configure } from '../session/start.ts';
import { printable } from '../text/printable.ts';
import { dialectOption, type Options, UsageError } from './arguments.ts';

/** Loads the configuration that the options choose. Bad lines go to stderr, and the rest still loads. */
export async function configFrom(options: Options): Promise<Config> {
  const { config: file, command = [], 'mailbox-type': type } = options;
  const dialect = dialectOption(options);
  if (type !== undefined && !/^(?:mbox|mmdf|mh|maildir)$/i.test(type)) {
    throw new UsageError(`-m takes mbox, MMDF, MH or Maildir, not "${type}"`);
  }
  const commands = type ? [...command, `set mbox_type=${type}`] : command;
  const { config, problems } = await configure({
    config: file,
    commands,
    dialect,
    skipDefaults: options['no-defaults'],
  });
  for (const problem of problems) console.error(printable(formatProblem(problem)));
  return config;
}

/** `-Q`, `-t` and `-T`. As in mutt, words after `-Q` are further variables. */
export async function printVariables(options: Options, words: string[]): Promise<number> {
  const config = await configFrom(options);
  if (!options.query) {
    for (const line of dumpVariables(config, { changedOnly: !options.dump })) console.log(line);
    return 0;
  }
  let status = 0;
  for (const name of [...options.query, ...words]) {
    const line = queryVariable(config, name);
    if (line === undefined) {
      console.error(`lurcher: there is no variable called ${name}`);
      status = 1;
    } else console.log(line);
  }
  return status;
}
