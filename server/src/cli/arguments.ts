import { parseArgs } from 'node:util';
import { type Dialect, dialects, isDialect } from '../text/dialect.ts';

/** The command line is wrong; the exit status is 2. */
export class UsageError extends Error {}

const text = (short?: string) => ({ type: 'string', ...(short ? { short } : {}) }) as const;
const texts = (short?: string) => ({ ...text(short), multiple: true }) as const;
const flag = (short?: string) => ({ type: 'boolean', ...(short ? { short } : {}) }) as const;

const options = {
  stdio: flag(),
  help: flag('h'),
  version: flag('v'),
  'no-defaults': flag('n'),
  config: text('F'),
  command: texts('e'),
  mailbox: text('f'),
  'read-only': flag('R'),
  'mailbox-type': text('m'),
  dialect: text(),
  query: texts('Q'),
  alias: texts('A'),
  subject: text('s'),
  cc: texts('c'),
  bcc: texts('b'),
  draft: text('H'),
  include: text('i'),
  attach: texts('a'),
  dump: flag('t'),
  'dump-all': flag('D'),
  postponed: flag('p'),
  'choose-mailbox': flag('y'),
  'unless-empty': flag('z'),
  'first-with-new': flag('Z'),
  'news-server': text('g'),
  newsgroups: flag('G'),
  // A message typed at a terminal is always read as mailx would read it.
  mailx: flag('x'),
  debug: text('d'),
  'edit-draft': flag('E'),
  'dump-changed': flag('T'),
  'print-path': text(),
  format: text(),
  keys: text(),
  width: text(),
  rows: text(),
  spam: texts(),
  ham: texts(),
  // Language clients add this to `--stdio`.
  clientProcessId: text(),
} as const;

const refused = {
  debug: '-d is not offered, as a log could hold secrets; the function error-history lists what went wrong',
  'edit-draft': '-E is not offered; write in the editor with :Lurcher mailto:ADDRESS, or Lurcher: Write a Message',
};

type Parsed = ReturnType<typeof parseArgs<{ options: typeof options; allowPositionals: true }>>;
export type Options = Parsed['values'];

/** Not strict, because a value may start with a dash, as `--keys -` does; so the checks are ours. */
export function parseArguments(args: string[]): { options: Options; words: string[] } {
  const { values, tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const known: Record<string, { type: string } | undefined> = options;
  const words: string[] = [];
  const files: string[] = [];
  let takesFiles = false;
  for (const token of tokens) {
    // As in mutt, every word from -a up to `--` is a file.
    if (token.kind === 'option-terminator') takesFiles = false;
    if (token.kind === 'positional') (takesFiles ? files : words).push(token.value);
    if (token.kind !== 'option') continue;
    const type = Object.hasOwn(known, token.name) ? known[token.name]?.type : undefined;
    if (!type) throw new UsageError(`there is no option ${token.rawName}`);
    if (type === 'string' && token.value === undefined) throw new UsageError(`${token.rawName} needs a value`);
    if (type === 'boolean' && token.value !== undefined) throw new UsageError(`${token.rawName} takes no value`);
    if (token.name === 'attach') takesFiles = files.push(token.value ?? '') > 0;
  }
  for (const [name, reason] of Object.entries(refused)) if (name in values) throw new UsageError(reason);
  return { options: { ...(values as Options), ...(files.length > 0 && { attach: files }) }, words };
}

export const commands = ['demo', 'lint', 'print'];

/** Alone, `spam` and `import` are addresses to send to. */
const twoWordCommands = ['spam train', 'spam check', 'import elmo'];

export const isCommand = ([first = '', second]: string[]): boolean =>
  commands.includes(first) || twoWordCommands.includes(`${first} ${second}`);

export function hasMailOptions({ subject, cc, bcc, draft, include, attach }: Options): boolean {
  return [subject, cc, bcc, draft, include, attach].some((value) => value !== undefined);
}

/** Those that choose what a session shows first. */
export function hasStartOptions(given: Options): boolean {
  const names = ['postponed', 'choose-mailbox', 'unless-empty', 'first-with-new', 'news-server', 'newsgroups'] as const;
  return names.some((name) => given[name] !== undefined);
}

/** `-z` and `-Z`. */
export const opensOnlyIfWorthwhile = (given: Options): boolean =>
  Boolean(given['unless-empty'] || given['first-with-new']);

export function dialectOption({ dialect }: Options): Dialect | undefined {
  if (dialect === undefined || isDialect(dialect)) return dialect;
  throw new UsageError(`--dialect takes ${dialects.join(', ')}, not "${dialect}"`);
}

export function positiveNumber(option: string, value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new UsageError(`${option} needs a whole number above 0, not "${value}"`);
  return Number(value);
}
