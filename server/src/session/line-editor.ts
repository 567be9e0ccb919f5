// Edits a prompt's text with queued keys, as mutt's line editor would, so that macros can answer prompts.
import type { Key } from '@lurcher/protocol';
import type { AddressLookup } from '../functions/context.ts';
import { findFunction } from '../muttrc/catalog/functions.ts';
import type { Keymap } from '../muttrc/keymap.ts';
import type { Input } from '../muttrc/keys.ts';
import { once } from '../system/once.ts';

/** The text on either side of the cursor. */
type Line = [before: string, after: string];

const lastCharacter = /.?$/su;
const firstCharacter = /^.?/su;
const found = (text: string, pattern: RegExp) => pattern.exec(text)?.[0] ?? '';

const left =
  (pattern: RegExp) =>
  ([before, after]: Line): Line => [before.replace(pattern, ''), found(before, pattern) + after];
const right =
  (pattern: RegExp, change = (text: string) => text) =>
  ([before, after]: Line): Line => [before + change(found(after, pattern)), after.replace(pattern, '')];

/** Made on first use, as looking up the letters slows a start. */
const edits = once(() => editsFor(/(?:[\p{L}\p{N}]+|\S)?\s*$/u, /^\s*(?:[\p{L}\p{N}]+|\S)?/u));

const editsFor = (lastWord: RegExp, firstWord: RegExp): Record<string, (line: Line) => Line> => ({
  bol: ([before, after]) => ['', before + after],
  eol: ([before, after]) => [before + after, ''],
  'backward-char': left(lastCharacter),
  'forward-char': right(firstCharacter),
  'backward-word': left(lastWord),
  'forward-word': right(firstWord),
  backspace: ([before, after]) => [before.replace(lastCharacter, ''), after],
  'delete-char': ([before, after]) => [before, after.replace(firstCharacter, '')],
  'kill-word': ([before, after]) => [before.replace(lastWord, ''), after],
  'kill-eow': ([before, after]) => [before, after.replace(firstWord, '')],
  'kill-eol': ([before]) => [before, ''],
  'kill-line': () => ['', ''],
  'kill-whole-line': () => ['', ''],
  'upcase-word': right(firstWord, (word) => word.toUpperCase()),
  'downcase-word': right(firstWord, (word) => word.toLowerCase()),
  'capitalize-word': right(firstWord, (word) => word.toLowerCase().replace(/\S/u, (first) => first.toUpperCase())),
  'transpose-chars'(line) {
    const [before, after] = right(firstCharacter)(line);
    return [before.replace(/(.)(.)$/su, '$2$1'), after];
  },
});

function commonStart(texts: string[]): string {
  let start = texts[0] ?? '';
  for (const text of texts) while (!text.startsWith(start)) start = start.slice(0, -1);
  return start;
}

export interface LineSources {
  complete(text: string): Promise<string[]>;
  /** Earlier answers, oldest first. */
  history: readonly string[];
  /** What `buffy-cycle` offers in turn. */
  cycle?: readonly string[];
  /** The line is a path: the first key typed replaces it, and `?` or a Tab that gets no further asks for the browser. */
  browses?: boolean;
  /** The line holds addresses: a Tab that gets no further asks for the aliases, and `complete-query` for a search. */
  looksUp?: boolean;
  /** NeoMutt's `kill-line` spares what follows the cursor. */
  killsToCursor?: boolean;
}

type Outcome = 'done' | 'cancelled' | { macro: string } | { browse: string } | AddressLookup | undefined;

export class LineEditor {
  readonly #keymap: Keymap;
  readonly #sources: LineSources;
  #line: Line;
  #pending: Key[] = [];
  #quoting = false;
  #stepsBack = 0;
  /** What was typed before the walk through history began. */
  #draft = '';
  /** The last function that ran; empty after a typed character, and undefined before any input. */
  #last: string | undefined;

  constructor(keymap: Keymap, initial: string, sources: LineSources) {
    this.#keymap = keymap;
    this.#sources = sources;
    this.#line = [initial, ''];
  }

  get text(): string {
    return this.#line.join('');
  }

  /** Takes one input. It may finish the line, abandon it, or stand for a macro that the caller must expand. */
  async feed(input: Input): Promise<Outcome> {
    if ('function' in input) {
      // Another menu's function is text here, as in `<enter-command>bind index x <next-entry><enter>`.
      if (findFunction('editor', input.function)) return this.#run(input.function, '');
      this.#insert(`<${input.function}>`);
      return undefined;
    }
    const { key } = input;
    if (this.#quoting) {
      this.#quoting = false;
      this.#insert(key);
      return undefined;
    }
    if (key === '\r' || key === '\n' || key === '<keypadenter>') return 'done';
    if (key === '\x07' || key === '\x03') return 'cancelled';
    if (key === '?' && this.#sources.browses && this.#last === undefined) return { browse: '' };
    const keys = [...this.#pending, key];
    const { action, prefix } = this.#keymap.lookup('editor', keys);
    this.#pending = prefix && !action ? keys : [];
    if (action && 'macro' in action) return action;
    if (action) return this.#run(action.function, key);
    if (keys.length > 1 && keys[0] === '\x1b') return 'cancelled';
    if (!prefix && /^\P{Cc}$/u.test(key)) this.#insert(key);
    return undefined;
  }

  #insert(text: string): void {
    if (this.#sources.browses && this.#last === undefined) this.#line = ['', ''];
    this.#line[0] += text;
    this.#last = '';
  }

  async #run(name: string, key: Key): Promise<Outcome> {
    const { browses, looksUp, killsToCursor, cycle = [] } = this.#sources;
    const repeats = this.#last === name;
    const edit = edits()[name];
    if (name === 'kill-line' && killsToCursor) this.#line[0] = '';
    else if (edit) this.#line = edit(this.#line);
    else if (name === 'quote-char') this.#quoting = true;
    else if (name === 'history-up' || name === 'history-down') this.#recall(name === 'history-up' ? 1 : -1);
    else if (name === 'history-search') this.#search(repeats);
    else if (looksUp && (name === 'complete' || name === 'complete-query')) {
      const [before, after] = this.#line;
      if (name === 'complete-query') return { list: 'query', before, after };
      if (/[^\s,]$/.test(before)) await this.#complete();
      if (this.#line[0] === before) return { list: 'alias', before, after };
    } else if (name === 'complete') {
      const before = this.text;
      if (before || !browses) await this.#complete();
      if (browses && this.text === before && (repeats || !before)) return { browse: before };
    } else if (cycle.length > 0 && name === 'buffy-cycle' && (repeats || !this.text)) {
      this.#line = [cycle[(cycle.indexOf(this.text) + 1) % cycle.length] ?? '', ''];
    } else if (key === ' ') {
      this.#insert(key);
      return undefined;
    }
    this.#last = name;
    return undefined;
  }

  #recall(steps: number): void {
    const { history } = this.#sources;
    if (this.#stepsBack === 0) this.#draft = this.text;
    this.#stepsBack = Math.max(0, Math.min(history.length, this.#stepsBack + steps));
    this.#line = [history[history.length - this.#stepsBack] ?? this.#draft, ''];
  }

  /** Recalls the latest answer that holds the text, and an earlier one each time that it is repeated. */
  #search(repeats: boolean): void {
    const { history } = this.#sources;
    if (!repeats) [this.#draft, this.#stepsBack] = [this.text, 0];
    const end = history.length - this.#stepsBack;
    const position = history.slice(0, end).findLastIndex((answer) => answer.includes(this.#draft));
    if (position >= 0) this.#recall(end - position);
  }

  async #complete(): Promise<void> {
    const common = commonStart(await this.#sources.complete(this.#line[0]));
    if (common.length >= this.#line[0].length) this.#line[0] = common;
  }
}
