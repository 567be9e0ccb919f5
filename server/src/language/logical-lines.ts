// A document as the interpreter divides it, for the features that care how it is laid out.
import { commandDialects } from '../muttrc/catalog/commands.ts';
import { logicalLine } from '../muttrc/syntax/lines.ts';
import type { Token } from '../muttrc/syntax/tokenizer.ts';
import type { Range } from '../text/problem.ts';
import type { Located } from './analysis.ts';
import type { MuttrcDocument } from './document.ts';

/** Its range leaves out the final line break. */
export interface LogicalLine extends Range {
  /** The lines of the file that backslashes join into it, counted from 0. */
  first: number;
  last: number;
  /** Without those inside hooks, macros and `ifdef`. */
  statements: Located[];
  words: Token[];
  /** Whether each command's grammar is known, and only blanks, `;` and a comment follow the words. */
  understood: boolean;
  /** The offset of the comment's `#`. */
  comment: number | undefined;
}

/** The document's own statements in the order written, each once, however often the file is sourced. */
export function statementsIn({ file, analysis }: MuttrcDocument): Located[] {
  const seen = new Set<string>();
  const own = analysis.statements.filter((statement) => {
    if (statement.file.name !== file.name) return false;
    const key = `${statement.command.start} ${statement.command.value.text}`;
    return !seen.has(key) && seen.add(key);
  });
  return own.sort((a, b) => a.command.start - b.command.start);
}

/** The statement in whose argument this one is written. A hook that sources a file does not hold that file's text. */
export function holderOf({ parent, file, command }: Located): Located | undefined {
  const holds = ({ start, end }: Range) => start <= command.start && command.end <= end;
  return parent?.file.name === file.name && parent.arguments.some(holds) ? parent : undefined;
}

/** The words of any other command are split at every blank, though the program that has it may keep some. */
function hasGrammar({ name, command }: Located, { analysis: { dialect } }: MuttrcDocument): boolean {
  if (name === undefined || command.expansions.length > 0) return false;
  return dialect === undefined || commandDialects(command.value.text).includes(dialect);
}

export function logicalLines(document: MuttrcDocument): LogicalLine[] {
  const { file } = document;
  const { text, lineStarts } = file;
  const outermost = statementsIn(document).filter((statement) => !holderOf(statement));
  const lines: LogicalLine[] = [];
  for (let first = 0, taken = 0; first < lineStarts.length; ) {
    const { next } = logicalLine(file, first);
    const start = lineStarts[first] ?? 0;
    let end = lineStarts[next] ?? text.length;
    while (end > (lineStarts[next - 1] ?? 0) && '\r\n'.includes(text.charAt(end - 1))) end--;
    const from = taken;
    while ((outermost[taken]?.command.start ?? Infinity) <= end) taken++;
    const statements = outermost.slice(from, taken);
    const words = statements
      .flatMap((each) => [each.command, ...each.arguments])
      .filter((word) => word.start < word.end);
    const read = words.at(-1)?.end ?? start;
    const stop = text
      .slice(read, end)
      .replace(/\\(?:\r\n?|\n)/g, (joint) => ' '.repeat(joint.length))
      .search(/[^ \t\f\v;]/);
    const comment = stop >= 0 && text[read + stop] === '#' ? read + stop : undefined;
    const understood = (stop < 0 || comment !== undefined) && statements.every((each) => hasGrammar(each, document));
    lines.push({ start, end, first, last: next - 1, statements, words, understood, comment });
    first = next;
  }
  return lines;
}
