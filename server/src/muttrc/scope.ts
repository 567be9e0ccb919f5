import { causeOf } from '../system/user-error.ts';
import { findVariable } from './catalog/variables.ts';
import type { Interpreter } from './interpreter.ts';
import { decodeMuttrc } from './syntax/decode.ts';
import type { Excerpt } from './syntax/excerpt.ts';
import type { Expander } from './syntax/tokenizer.ts';
import { valueText } from './values.ts';

/** Gives `$variables` and backticks their values. */
export class Scope implements Expander {
  /** The variables, by canonical name, whose value came from a command that was not run. */
  readonly unknown = new Set<string>();
  readonly #interpreter: Interpreter;

  constructor(interpreter: Interpreter) {
    this.#interpreter = interpreter;
  }

  get leavesGaps(): boolean {
    return !this.#interpreter.host.runShell;
  }

  environment(name: string): string | undefined {
    const { config, host } = this.#interpreter;
    return config.environmentChanges.has(name) ? config.environmentChanges.get(name) : host.environment(name);
  }

  /** mutt looks in the environment first and drops an undefined name; NeoMutt looks there last and keeps the name. */
  variable(name: string): string | undefined {
    const { config, host } = this.#interpreter;
    const found = findVariable(name, config.dialect);
    if (this.unknown.has(found?.name ?? name) || (found?.spec.readOnly && !host.runShell)) return undefined;
    const own = found ? valueText(config, found.name) : config.userVariables.get(name);
    const isNeomutt = config.dialect === 'neomutt';
    const value = isNeomutt ? (own ?? this.environment(name)) : (this.environment(name) ?? own);
    if (value !== undefined || !host.runShell) return value;
    return isNeomutt ? `$${name}` : '';
  }

  /** The first line of what the command prints. */
  async backticks(command: Excerpt): Promise<string | undefined> {
    const { config } = this.#interpreter;
    const output = await this.run(
      config.dialect === 'neomutt' ? this.#withOwnVariables(command.text) : command.text,
      command,
    );
    return output && (await decodeMuttrc(output, '')).split(/\r?\n/, 1)[0];
  }

  /** What a shell command prints, or undefined if the host runs nothing. A failure is reported at `written`. */
  async run(command: string, written: Excerpt, folder?: string): Promise<Uint8Array | undefined> {
    const { config, host } = this.#interpreter;
    const result = await host
      .runShell?.(command, { cwd: config.directory ?? folder, env: config.environment() })
      .catch((error: unknown) => ({ output: new Uint8Array(), failure: causeOf(error) }));
    if (result?.failure) {
      this.#interpreter.report(
        written.file,
        'warning',
        'shell-failed',
        `this command failed: ${result.failure}`,
        written.locate(),
      );
    }
    return result?.output;
  }

  /** NeoMutt expands its own variables in a command. The shell does the rest. */
  #withOwnVariables(command: string): string {
    const { config } = this.#interpreter;
    return command.replace(/\\.|\$(?:\{(\w+)\}|(\w+))/g, (written, braced?: string, bare?: string) => {
      const name = braced ?? bare ?? '';
      const found = findVariable(name, config.dialect);
      return found ? valueText(config, found.name) : (config.userVariables.get(name) ?? written);
    });
  }
}
