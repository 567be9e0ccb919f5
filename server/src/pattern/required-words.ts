// What a text must hold if it is to match, for a search that can rule messages out but not decide.
import { parseRegex } from './regex/parse.ts';
import type { RegexNode } from './regex/syntax.ts';
import type { Argument } from './syntax.ts';

const MIN_LETTERS = 3;
const MAX_WORDS = 3;

/** The characters that every match has, in order, with a space wherever anything else may come between. */
function certainText(node: RegexNode): string {
  if (node.type === 'sequence') return node.items.map(certainText).join('');
  if (node.type === 'group') return certainText(node.body);
  if (node.type === 'repeat' && node.min > 0) return ` ${certainText(node.body)} `;
  if (node.type !== 'set' || node.negated || node.classes.length > 0) return ' ';
  const [range, ...others] = node.ranges;
  return range && range[0] === range[1] && others.length === 0 ? String.fromCodePoint(range[0]) : ' ';
}

/** Runs of ASCII letters and digits, the longest first. Charsets, folding and case cannot hide these from a server. */
export function requiredWords(argument: Argument | undefined): string[] {
  const root = argument?.kind === 'regex' ? parseRegex(argument.regex.source).value : undefined;
  const text = root ? certainText(root) : argument?.kind === 'string' ? argument.text : '';
  return [...new Set(text.split(/[^a-zA-Z0-9]+/))]
    .filter((word) => word.length >= MIN_LETTERS)
    .toSorted((one, other) => other.length - one.length)
    .slice(0, MAX_WORDS);
}

/** Runs of letters and digits, of which every match has at least one. Undefined if there are no such runs. */
export function oneOfWords(source: string): string[] | undefined {
  const root = parseRegex(source).value;
  return root && wordsOf(root);
}

function wordsOf(node: RegexNode): string[] | undefined {
  const [longest] = (certainText(node).match(/[\p{L}\p{N}]{2,}/gu) ?? []).toSorted(
    (one, other) => other.length - one.length,
  );
  if (longest) return [longest];
  if (node.type === 'group' || (node.type === 'repeat' && node.min > 0)) return wordsOf(node.body);
  if (node.type === 'sequence') return node.items.map(wordsOf).find(Boolean);
  const branches = node.type === 'choice' ? node.items.map(wordsOf) : [undefined];
  return branches.every((words) => words !== undefined) ? branches.flat() : undefined;
}
