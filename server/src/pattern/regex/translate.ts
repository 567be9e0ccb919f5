// Writes a syntax tree in the notation of RegExp (with the `u` flag) or of RE2.
import {
  type Anchor,
  type CharacterSet,
  type ClassName,
  characterClasses,
  type MatchRules,
  type RegexNode,
} from './syntax.ts';

/**
 * RegExp takes tens of milliseconds to compile each Unicode class, so a whole expression gets ASCII classes (`native`)
 * and is used where that makes no difference. Only single sets are written with `unicode` classes.
 */
export type Notation = 'native' | 'unicode' | 're2';

export const asciiCharacters = String.fromCharCode(...Array(128).keys());
const asciiClasses = new Map<ClassName, string>();

function asciiClass(name: ClassName): string {
  let members = asciiClasses.get(name);
  if (members === undefined) {
    const found = asciiCharacters.match(new RegExp(`[${characterClasses[name]}]`, 'gu')) ?? [];
    members = found.map((character) => `\\u{${character.charCodeAt(0).toString(16)}}`).join('');
    asciiClasses.set(name, members);
  }
  return members;
}

// RE2's own \b knows only ASCII, and it has no lookahead with which to build a better one.
const anchors: Record<Anchor, { native: string; re2?: string }> = {
  textStart: { native: '^', re2: '\\A' },
  textEnd: { native: '$', re2: '\\z' },
  // With the `m` flag, RegExp would also take a carriage return for the end of a line.
  lineStart: { native: '(?<=^|\\n)', re2: '(?m:^)' },
  lineEnd: { native: '(?=$|\\n)', re2: '(?m:$)' },
  wordStart: { native: '\\b(?=\\w)' },
  wordEnd: { native: '\\b(?!\\w)' },
  wordEdge: { native: '\\b' },
  notWordEdge: { native: '\\B' },
};
const singleLineAnchors: Partial<Record<Anchor, Anchor>> = { lineStart: 'textStart', lineEnd: 'textEnd' };

export function anchorUnder(anchor: Anchor, { multiline }: MatchRules): Anchor {
  return (!multiline && singleLineAnchors[anchor]) || anchor;
}

export function isWordAnchor(node: RegexNode): boolean {
  return node.type === 'anchor' && anchors[node.anchor].re2 === undefined;
}

export function translateSet(set: CharacterSet, notation: Notation, { multiline }: MatchRules): string {
  const point = (code: number) => `\\${notation === 're2' ? 'x' : 'u'}{${code.toString(16)}}`;
  const [only] = set.ranges;
  if (only && only[0] === only[1] && set.ranges.length + set.classes.length === 1 && !set.negated)
    return point(only[0]);
  const members = [
    ...set.ranges.map(([low, high]) => `${point(low)}-${point(high)}`),
    ...set.classes.map((name) => (notation === 'native' ? asciiClass(name) : characterClasses[name])),
    set.negated && multiline && !set.crossesLines ? '\\n' : '',
  ].join('');
  if (!members) return notation === 're2' ? '(?s:.)' : '[^]';
  return `[${set.negated ? '^' : ''}${members}]`;
}

/** RE2 has no backreferences or word anchors; the tree must have none for it. */
export function translate(root: RegexNode, notation: 'native' | 're2', rules: MatchRules): string {
  const write = (node: RegexNode): string => {
    switch (node.type) {
      case 'set':
        return translateSet(node, notation, rules);
      case 'anchor':
        return anchors[anchorUnder(node.anchor, rules)][notation] ?? '';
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
