// A filter's command line is split before anything is expanded, so no value can add a word or end a quote.
import type { Parsed, Problem } from '../text/problem.ts';
import type { Format, FormatNode } from './syntax.ts';

export function endsInPipe(text: string): boolean {
  if (text.length < 2 || !text.endsWith('|') || /(?<!%)%[>|*]\|$/.test(text)) return false;
  let backslashes = 0;
  while (text[text.length - 2 - backslashes] === '\\') backslashes++;
  return backslashes % 2 === 0;
}

export function splitFilter(nodes: FormatNode[], length: number): Parsed<Format['filter']> {
  const words: FormatNode[][] = [];
  let word: FormatNode[] | undefined;
  let quote = '';
  const currentWord = () => {
    if (!word) words.push((word = []));
    return word;
  };
  for (const node of nodes) {
    if (node.kind !== 'text' || node.escaped) {
      currentWord().push(node);
      continue;
    }
    for (const { 0: text, index } of node.text.matchAll(/["']|\s+|[^"'\s]+/g)) {
      const start = node.start + index;
      if (quote ? text === quote : /["']/.test(text)) {
        quote = quote ? '' : text;
        currentWord();
      } else if (!quote && !text.trim()) word = undefined;
      else currentWord().push({ kind: 'text', text, start, end: start + text.length });
    }
  }

  const [first = [], ...rest] = words;
  const program = first.map((node) => (node.kind === 'text' ? node.text : '')).join('');
  const problems: Problem[] = [];
  const report = (message: string) => problems.push({ rule: 'bad-format', message, start: 0, end: length });
  if (quote) report(`the filter has no closing ${quote}`);
  if (!program || first.some((node) => node.kind !== 'text')) {
    report('a format that ends in | must start with the name of a program; write \\| for the character itself');
  }
  return { value: problems.length > 0 ? undefined : { program, words: rest }, problems };
}
