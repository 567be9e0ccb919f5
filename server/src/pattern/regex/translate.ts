// Writes a syntax tree in the notation of RegExp (with the `u` flag) or of RE2.
import { type Anchor, type CharacterSet, characterClasses, type MatchRules, type RegexNode } from './syntax.ts';

export type Notation = 'native' | 're2';

const word = `[${characterClasses.alnum}_]`;
const wordStart = `(?<!${word})(?=${word})`;
const wordEnd = `(?<=${word})(?!${word})`;

// RE2's own \b knows only ASCII, and it has no lookahead with which to build a better one.
const anchors: Record<Anchor, { native: string; re2?: string }> = {
  textStart: { native: '^', re2: '\\A' },
  textEnd: { native: '$', re2: '\\z' },
  // With the `m` flag, RegExp would also take a carriage return for the end of a line.
  lineStart: { native: '(?<=^|\\n)', re2: '(?m:^)' },
  lineEnd: { native: '(?=$|\\n)', re2: '(?m:$)' },
  wordStart: { native: wordStart },
  wordEnd: { native: wordEnd },
  wordEdge: { native: `(?:${wordStart}|${wordEnd})` },
  notWordEdge: { native: `(?!${wordStart}|${wordEnd})` },
};
const singleLineAnchors: Partial<Record<Anchor, Anchor>> = { lineStart: 'textStart', lineEnd: 'textEnd' };

export function fitsRe2(node: RegexNode): boolean {
  if (node.type === 'anchor') return anchors[node.anchor].re2 !== undefined;
  if ('items' in node) return node.items.every(fitsRe2);
  return 'body' in node ? fitsRe2(node.body) : node.type === 'set';
}

function translateSet(set: CharacterSet, notation: Notation, multiline: boolean): string {
  const point = (code: number) => `\\${notation === 'native' ? 'u' : 'x'}{${code.toString(16)}}`;
  const [only] = set.ranges;
  if (only && only[0] === only[1] && set.ranges.length + set.classes.length === 1 && !set.negated)
    return point(only[0]);
  const members = [
    ...set.ranges.map(([low, high]) => `${point(low)}-${point(high)}`),
    ...set.classes.map((name) => characterClasses[name]),
    set.negated && multiline ? '\\n' : '',
  ].join('');
  if (!members) return notation === 'native' ? '[^]' : '(?s:.)';
  return `[${set.negated ? '^' : ''}${members}]`;
}

/** For RE2, the tree must be one that `fitsRe2`. */
export function translate(root: RegexNode, notation: Notation, { multiline }: MatchRules): string {
  const write = (node: RegexNode): string => {
    switch (node.type) {
      case 'set':
        return translateSet(node, notation, multiline);
      case 'anchor':
        return anchors[(!multiline && singleLineAnchors[node.anchor]) || node.anchor][notation] ?? '';
      case 'backreference':
        return `\\${node.group}`;
      case 'group':
        return `(${write(node.body)})`;
      case 'repeat':
        return `(?:${write(node.body)}){${node.min},${node.max === Infinity ? '' : node.max}}`;
      default:
        return node.items.map(write).join(node.type === 'choice' ? '|' : '');
    }
  };
  return write(root);
}

export function nativeFlags({ ignoreCase }: MatchRules): string {
  return ignoreCase ? 'iu' : 'u';
}
