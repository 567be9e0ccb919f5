// What a macro does: the functions that it calls, and what it types at their prompts.
import type { Key } from '@lurcher/protocol';
import { findCommand } from '../muttrc/catalog/commands.ts';
import { findMenu, isFunctionName, type MenuName } from '../muttrc/catalog/functions.ts';
import type { Statement } from '../muttrc/command.ts';
import type { Config } from '../muttrc/config.ts';
import { type Input, isCallableIn, scanSequence } from '../muttrc/keys.ts';
import type { Excerpt } from '../muttrc/syntax/excerpt.ts';
import { gap } from '../muttrc/syntax/tokenizer.ts';
import type { Range } from '../text/problem.ts';
import { asksNothing, type PromptKind, promptOf } from './prompts.ts';

/** Its range is in the file. A function's `value` includes its angle brackets. */
export type MacroSegment = Range & { value: Excerpt } & (
    | { kind: 'function'; name: string; known: boolean }
    | { kind: 'key'; key: Key }
    /** Typed at the prompt of `function`. `entered` says that exactly this text is then confirmed with Enter. */
    | { kind: PromptKind; function: string; entered: boolean }
  );

type Scanned = Range & { input: Input };

const keyOf = (item: Scanned | undefined) => (item && 'key' in item.input ? item.input.key : undefined);

/** Keys that move, delete or complete at a prompt, rather than type. */
const isEditing = (key: Key) => key < ' ' || (key.length > 2 && key.startsWith('<'));

class MacroReader {
  readonly segments: MacroSegment[] = [];
  readonly #body: Excerpt;
  readonly #items: Scanned[];
  readonly #config: Config;
  #menus: MenuName[];
  #at = 0;
  /** No prompt or other menu can be open, so a key means what the menu binds it to. */
  #certain = true;

  constructor(body: Excerpt, menus: MenuName[], config: Config) {
    this.#body = body;
    this.#items = scanSequence(body.text, isCallableIn(config));
    this.#menus = menus;
    this.#config = config;
    if (menus.includes('editor')) this.#menus = [];
  }

  read(): MacroSegment[] {
    for (let item = this.#items[0]; item; item = this.#items[this.#at]) {
      const called = this.#step(item);
      const kind = called === undefined ? undefined : promptOf(called, this.#menus);
      if (called !== undefined && kind) this.#readPrompt(called, kind);
      else if (called === undefined || !asksNothing(called)) this.#certain = false;
    }
    return this.segments;
  }

  #span(start: number, end: number): Range & { value: Excerpt } {
    const value = this.#body.slice(start, end);
    return { ...value.locate(), value };
  }

  /** Takes a function or a key, and returns the function that it calls, if that can be told. */
  #step({ input, start, end }: Scanned): string | undefined {
    if ('function' in input) {
      this.#at++;
      this.segments.push({ kind: 'function', name: input.function, known: true, ...this.#span(start, end) });
      return input.function;
    }
    const name = input.key === '<' ? /^<([A-Za-z][\w-]+)>/.exec(this.#body.text.slice(start, start + 80))?.[1] : '';
    if (name && (this.#certain || name.includes('-')) && !isFunctionName(name)) {
      this.#at += name.length + 2;
      this.segments.push({ kind: 'function', name, known: false, ...this.#span(start, start + name.length + 2) });
      return undefined;
    }
    const previous = keyOf(this.#items[this.#at - 1]);
    this.#at++;
    this.segments.push({ kind: 'key', key: input.key, ...this.#span(start, end) });
    if (this.#certain) return this.#boundTo(input.key);
    if (input.key !== ':' || (previous !== undefined && previous !== '\r')) return undefined;
    const word = /^\s*([\w-]+)/.exec(this.#body.text.slice(end, end + 80))?.[1];
    return word && findCommand(word) ? this.#boundTo(':') : undefined;
  }

  #boundTo(key: Key): string | undefined {
    const names = this.#menus.map((menu) => {
      const { action } = this.#config.keymap.lookup(menu, [key]);
      return action && 'function' in action ? action.function : undefined;
    });
    return new Set(names).size === 1 ? names[0] : undefined;
  }

  #readPrompt(called: string, kind: PromptKind): void {
    const { text } = this.#body;
    const isClearing = (item: Scanned | undefined) =>
      item && /^(?:<kill-line>|\cU)$/.test(text.slice(item.start, item.end));
    for (let item = this.#items[this.#at]; item && isClearing(item); item = this.#items[this.#at]) this.#step(item);
    const start = this.#items[this.#at]?.start ?? text.length;
    let key = keyOf(this.#items[this.#at]);
    const value = this.#body.slice(start, start);
    for (let from = start; ; key = keyOf(this.#items[++this.#at])) {
      const item = this.#items[this.#at];
      const isTyped = item && key !== undefined && !isEditing(key);
      if (isTyped && item.end - item.start === key?.length) continue;
      value.append(this.#body, from, item?.start ?? text.length);
      if (!isTyped) break;
      value.appendPiece(key ?? '', this.#body.locate(item.start, item.end));
      from = item.end;
    }
    const entered = key === '\r';
    this.segments.push({ kind, function: called, entered, ...value.locate(), value });
    const enter = this.#items[this.#at];
    if (enter && entered) {
      this.segments.push({ kind: 'key', key: '\r', ...this.#span(enter.start, enter.end) });
      this.#at++;
    }
    // A command may bind keys or push more of them, and the other prompts may lead to further questions.
    this.#certain &&=
      entered && !value.text.includes(gap) && (kind === 'pattern' || /^\s*(?:un|re)?set\b/.test(value.text));
  }
}

/** The parts of what a `macro` or `push` types, in order; none for another statement. `config` tells what keys do. */
export function macroSegments(statement: Statement, config: Config): MacroSegment[] {
  const body = statement.arguments.find(({ role }) => role === 'sequence');
  if (!body) return [];
  const named = statement.arguments.find(({ role }) => role === 'menu')?.value.text ?? 'index';
  const menus = named.split(',').flatMap((name) => findMenu(name) ?? []);
  return new MacroReader(body.value, menus, config).read();
}
