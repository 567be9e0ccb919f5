// The syntax tree of a POSIX extended regular expression with the GNU additions.
import type { Problem } from '../../text/problem.ts';

/** Each class as the inside of a bracket expression, in the notation that RegExp and RE2 share. */
export const characterClasses = {
  alpha: String.raw`\p{L}\p{M}\p{Nl}`,
  alnum: String.raw`\p{L}\p{M}\p{Nl}\p{Nd}`,
  upper: String.raw`\p{Lu}\p{Lt}`,
  lower: String.raw`\p{Ll}`,
  digit: '0-9',
  xdigit: '0-9A-Fa-f',
  // No-break spaces are not white space in the C library.
  blank: ' \\t\u1680\u2000-\u2006\u2008-\u200a\u205f\u3000',
  space: ' \\t-\\r\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000',
  punct: String.raw`\p{P}\p{S}`,
  cntrl: String.raw`\p{Cc}`,
  graph: String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}`,
  print: String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}\p{Zs}`,
};
export type ClassName = keyof typeof characterClasses;

export interface CharacterSet {
  type: 'set';
  negated: boolean;
  /** Unlike `.` and `[^x]`, `\W` always matches a line break. */
  crossesLines?: boolean;
  /** Code points, both ends included. */
  ranges: [number, number][];
  classes: ClassName[];
}

export const wordSet: CharacterSet = { type: 'set', negated: false, ranges: [[0x5f, 0x5f]], classes: ['alnum'] };

export type Anchor =
  'lineStart' | 'lineEnd' | 'textStart' | 'textEnd' | 'wordStart' | 'wordEnd' | 'wordEdge' | 'notWordEdge';

export type RegexNode =
  | CharacterSet
  | { type: 'anchor'; anchor: Anchor }
  | { type: 'backreference'; group: number }
  | { type: 'group'; number: number; body: RegexNode }
  | { type: 'repeat'; body: RegexNode; min: number; max: number }
  | { type: 'sequence' | 'choice'; items: RegexNode[] };

export interface RegexMatch {
  start: number;
  end: number;
  /** `[0]` is the whole match. */
  groups: (string | undefined)[];
}

/** Every matcher gives the leftmost match and, from there, the longest. */
export interface Matcher {
  test(text: string): boolean;
  /** The text before `from` still counts for `^` and for word anchors. */
  exec(text: string, from: number): RegexMatch | undefined;
}

export interface MatchRules {
  ignoreCase: boolean;
  /** `^` and `$` match at line breaks, and `.` and `[^x]` never match one. */
  multiline: boolean;
}

/** Unwinds the parser at the first mistake; `parseRegex` turns it into a result. */
export class RegexMistake extends Error {
  readonly problem: Problem;

  constructor(start: number, end: number, message: string) {
    super(message);
    this.problem = { rule: 'bad-regex', message, start, end };
  }
}

export function characterAt(source: string, index: number): string {
  const code = source.codePointAt(index);
  return code === undefined ? '' : String.fromCodePoint(code);
}

/** Whether the node or anything inside it passes the test. */
export function contains(node: RegexNode, wanted: (node: RegexNode) => boolean): boolean {
  if (wanted(node)) return true;
  if ('items' in node) return node.items.some((item) => contains(item, wanted));
  return 'body' in node && contains(node.body, wanted);
}

/** How many nodes there are once every count is written out. */
export function sizeOf(node: RegexNode): number {
  if ('items' in node) return node.items.reduce((size, item) => size + sizeOf(item), 1);
  if (!('body' in node)) return 1;
  const copies = node.type === 'group' ? 1 : Math.max(1, node.max === Infinity ? node.min + 1 : node.max);
  return 1 + copies * sizeOf(node.body);
}
