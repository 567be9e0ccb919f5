// Reads format strings such as $index_format. A mistake is reported and the rest is still read.
import type { Parsed, Problem } from '../text/problem.ts';
import { isPeriod } from './date-condition.ts';
import { endsInPipe, splitFilter } from './filter-words.ts';
import type { FillNode, Format, FormatNode, Layout, Reference } from './syntax.ts';

export { type Format, type FormatNode, referencesOf } from './syntax.ts';

const maxConditionDepth = 32;
const maxFieldWidth = 4096;

export interface FormatOptions {
  /** The names longer than one character, from `longNamesOf`. Without them `%cr` is `%c` and an `r`. */
  longNames?: readonly string[];
  /** Take a final `|` for text. */
  noFilter?: boolean;
}

const escapes: Record<string, string> = { n: '\n', t: '\t', r: '\r', f: '\f', v: '\v' };
const fillModes: Record<string, FillNode['mode']> = { '>': 'right', '|': 'end', '*': 'soft' };
const closers: Record<string, string> = { '{': '}', '[': ']', '(': ')', '<': '>', '@': '@' };
const alignments: Record<string, Layout['align']> = { '-': 'left', '=': 'center' };

const layoutSyntax = /([_:]*)([-=]?)(\d*)(?:\.(\d*))?([_:]*)/y;
// `%<` opens a date in mutt and a condition in NeoMutt. Only a condition has a name and a `?` next.
const conditionHead = /[?<]-?\d*(?:\.\d*)?(?:([[(])([^?%\])]*)|(@)([^@]*)@|(G)([^?])|([A-Za-z!]{1,2}))\?/y;

class FormatParser {
  readonly problems: Problem[] = [];
  private index = 0;

  constructor(
    private readonly text: string,
    private readonly longNames: readonly string[],
  ) {}

  nodes(terminators: string, depth: number): FormatNode[] {
    const nodes: FormatNode[] = [];
    while (this.index < this.text.length && !terminators.includes(this.text.charAt(this.index))) {
      const start = this.index;
      const character = this.take();
      if (character === '%') nodes.push(this.percent(start, terminators, depth));
      else if (character === '\\') {
        const next = this.take();
        nodes.push({ kind: 'text', text: escapes[next] ?? next, escaped: true, start, end: this.index });
      } else {
        const stops = `%\\${terminators}`;
        while (this.index < this.text.length && !stops.includes(this.text.charAt(this.index))) this.index++;
        nodes.push(this.verbatim(start));
      }
    }
    return nodes;
  }

  private percent(start: number, terminators: string, depth: number): FormatNode {
    if (this.skip('%')) return { kind: 'text', text: '%', start, end: this.index };
    const layout = this.layout(start);
    const head = depth < maxConditionDepth ? this.match(conditionHead) : undefined;
    if (head) return this.condition(start, head, layout, depth + 1);

    const next = this.text.charAt(this.index);
    if (next === '' || next === '?' || (next === '&' && terminators.includes(next))) {
      const reason =
        depth < maxConditionDepth
          ? 'this % starts neither an expando nor a condition such as %?n?yes&no?; write %% for the character itself'
          : `conditions nest more than ${maxConditionDepth} deep`;
      this.report(start, reason);
      return this.verbatim(start);
    }
    const mode = fillModes[next];
    if (mode) {
      this.index++;
      const character = this.take();
      if (!character) this.report(start, `%${next} needs a character to fill with, such as a space`);
      return { kind: 'fill', mode, character: character || ' ', start, end: this.index };
    }

    const name = this.longNames.find((long) => this.skip(long)) ?? this.take();
    const argument = this.argument(start, name);
    if (argument === undefined) return this.verbatim(start);
    const source = this.text.slice(start, this.index);
    return { kind: 'expando', name, argument, layout, source, start, end: this.index };
  }

  private argument(start: number, name: string): string | undefined {
    if (name === 'G' && this.longNames.includes(name)) return this.take();
    const closer = closers[name];
    if (!closer) return '';
    const close = this.text.indexOf(closer, this.index);
    if (close < 0) {
      this.report(start, `%${name} has no closing ${closer}`);
      return undefined;
    }
    const argument = this.text.slice(this.index, close);
    this.index = close + 1;
    return argument;
  }

  private condition(start: number, head: RegExpExecArray, layout: Layout | undefined, depth: number): FormatNode {
    const [name = '', argument = ''] = head.slice(1).filter((group) => group !== undefined);
    const test: Reference = { name, argument, start: head.index + 1, end: this.index - 1 };
    if ('[('.includes(name) && !isPeriod(argument)) {
      this.report(test.start, `"${argument}" is not a period; use an optional count and one of y, m, w, d, H and M`);
    }
    const closer = head[0].startsWith('<') ? '>' : '?';
    const ifSet = this.nodes(`&${closer}`, depth);
    const ifUnset = this.skip('&') ? this.nodes(closer, depth) : [];
    if (!this.skip(closer)) this.report(start, `the condition has no closing ${closer}`);
    return { kind: 'condition', test, layout, ifSet, ifUnset, start, end: this.index };
  }

  private layout(start: number): Layout | undefined {
    const [text, before = '', sign = '', min = '', precision, after = ''] = this.match(layoutSyntax) ?? [];
    if (!text) return undefined;
    if (Math.max(Number(min), Number(precision ?? 0)) > maxFieldWidth) {
      this.report(start, `a width can be at most ${maxFieldWidth}`);
      return undefined;
    }
    return {
      align: alignments[sign] ?? 'right',
      min: Number(min),
      precision: precision ? Number(precision) : undefined,
      zeros: min.startsWith('0'),
      lowerCase: (before + after).includes('_'),
      dotsToUnderscores: (before + after).includes(':'),
    };
  }

  private match(syntax: RegExp) {
    syntax.lastIndex = this.index;
    const match = syntax.exec(this.text);
    this.index += match?.[0].length ?? 0;
    return match;
  }

  private skip(text: string): boolean {
    const found = this.text.startsWith(text, this.index);
    if (found) this.index += text.length;
    return found;
  }

  private take(): string {
    const [character = ''] = this.text.slice(this.index, this.index + 2);
    this.index += character.length;
    return character;
  }

  private verbatim(start: number): FormatNode {
    return { kind: 'text', text: this.text.slice(start, this.index), start, end: this.index };
  }

  private report(start: number, message: string) {
    this.problems.push({ rule: 'bad-format', message, start, end: this.index });
  }
}

export function parseFormat(text: string, { longNames = [], noFilter = false }: FormatOptions = {}): Parsed<Format> {
  const isFilter = !noFilter && endsInPipe(text);
  const parser = new FormatParser(isFilter ? text.slice(0, -1) : text, longNames);
  const nodes = parser.nodes('', 0);
  if (!isFilter) return { value: { nodes }, problems: parser.problems };
  const { value: filter, problems } = splitFilter(nodes, text.length);
  if (!filter) nodes.push({ kind: 'text', text: '|', start: text.length - 1, end: text.length });
  return { value: { nodes, filter }, problems: [...parser.problems, ...problems] };
}
