import { compileRegex, type Regex } from '../pattern/regex.ts';
import { type Dialect, dialectNames } from '../text/dialect.ts';
import type { Range } from '../text/problem.ts';
import { type CommandName, commands } from './catalog/commands.ts';
import type { Argument, Role, Statement } from './command.ts';
import type { Config } from './config.ts';
import type { Interpreter } from './interpreter.ts';
import type { Place } from './place.ts';
import { quoted, type Severity } from './problem.ts';
import { LineError, type Mode, type Token, type Tokenizer } from './syntax/tokenizer.ts';

/** One command while it is read and run. */
export class Call implements Statement {
  readonly interpreter: Interpreter;
  readonly config: Config;
  readonly tokenizer: Tokenizer;
  readonly name: CommandName;
  readonly command: Token;
  readonly arguments: Argument[] = [];
  /** The arguments that are not options or their values. */
  readonly positionals: Argument[] = [];
  /** Whether an error has been reported, after which the rest of the line is not run. */
  failed = false;
  /** A role may depend on the words before it, so finding those must not take longer with each. */
  readonly #words = new Map<Role, string[]>();

  constructor(interpreter: Interpreter, tokenizer: Tokenizer, name: CommandName, command: Token) {
    this.interpreter = interpreter;
    this.config = interpreter.config;
    this.tokenizer = tokenizer;
    this.name = name;
    this.command = command;
  }

  /** The dialect that names are held to, if any. */
  get strictDialect(): Dialect | undefined {
    return this.interpreter.options.strict ? this.config.dialect : undefined;
  }

  get place(): Place {
    return this.command.value.file.placeOf(this.command.start);
  }

  /** Whether something that only these dialects have is acceptable here. */
  accepts(dialects: readonly Dialect[]): boolean {
    return this.strictDialect === undefined ? dialects.length > 0 : dialects.includes(this.strictDialect);
  }

  add(role: Role, token: Token): Argument {
    const { start, end, value, expansions, unknown, unclosed } = token;
    const argument = { role, start, end, value, expansions, unknown, unclosed };
    this.arguments.push(argument);
    if (!this.#words.get(role)?.push(value.text)) this.#words.set(role, [value.text]);
    return argument;
  }

  async read(role: Role, mode?: Mode): Promise<Argument> {
    return this.add(role, await this.tokenizer.next(mode));
  }

  /** A positional argument that the command's parameters guarantee. */
  at(index: number): Argument {
    const argument = this.positionals[index];
    if (!argument) throw this.tooFew();
    return argument;
  }

  words(role: Role): readonly string[] {
    return this.#words.get(role) ?? [];
  }

  hasOption(option: string): boolean {
    return this.words('option').includes(option);
  }

  /** A checked argument as a regex that ignores case. */
  regex(argument: Argument): Regex {
    const { value, problems } = compileRegex(argument.value.text, { case: 'ignore' });
    if (!value) throw new LineError('bad-regex', problems[0]?.message ?? 'this is not a regex', argument);
    return value;
  }

  report(severity: Severity, rule: string, message: string, range: Range): void {
    this.failed ||= severity === 'error';
    this.interpreter.report(this.command.value.file, severity, rule, message, range);
  }

  /** Reports a name that is not accepted. `owners` are the dialects that do have it. */
  reportUnknown(what: string, word: string, owners: readonly Dialect[], range: Range, where = ''): void {
    this.report(
      'error',
      `unknown-${what.replace('colour', 'color').replace(' ', '-')}`,
      unknownMessage(what, word, owners, where),
      range,
    );
  }

  tooFew(): LineError {
    const { end } = this.arguments.at(-1) ?? this.command;
    const message = `too few arguments; write ${commands[this.name].usage}`;
    return new LineError('too-few-arguments', message, { start: this.command.start, end });
  }

  tooMany(extra: Range): LineError {
    const { end } = this.arguments.at(-1) ?? extra;
    const message = `too many arguments; write ${commands[this.name].usage}, and quote any word that has spaces`;
    return new LineError('too-many-arguments', message, { start: extra.start, end });
  }
}

export function unknownMessage(what: string, word: string, owners: readonly Dialect[], where = ''): string {
  if (word.includes('\u00a0')) return `${quoted(word)} holds a no-break space; type an ordinary space there`;
  if (owners.length === 0) return `unknown ${what} ${quoted(word)}${where}`;
  return `the ${what} ${quoted(word)} exists${where} only in ${owners.map((owner) => dialectNames[owner]).join(' and ')}`;
}
