import type { FoldingRange } from 'vscode-languageserver-types';
import type { MuttrcDocument } from './document.ts';
import { type LogicalLine, logicalLines } from './logical-lines.ts';
import { hasMarker, sectionsOf } from './sections.ts';

/** What a line must share with its neighbours to fold with them. A marker ends a run, so that folds nest. */
function runOf(text: string, line: LogicalLine): string | undefined {
  if (hasMarker(text, line)) return undefined;
  const [statement] = line.statements;
  if (statement) return statement.name;
  return line.comment === undefined ? undefined : '#';
}

function runs(text: string, lines: LogicalLine[]): FoldingRange[] {
  const found: FoldingRange[] = [];
  let previous: string | undefined;
  for (const line of lines) {
    const run = runOf(text, line);
    const open = found.at(-1);
    if (run && run === previous && open) open.endLine = line.last;
    else if (run) found.push({ startLine: line.first, endLine: line.last, ...(run === '#' && { kind: 'comment' }) });
    previous = run;
  }
  return found;
}

/** Marked sections, blocks of comments, runs of one command, and continued lines. */
export function folds(document: MuttrcDocument): FoldingRange[] {
  const { text } = document.file;
  const lines = logicalLines(document);
  const outermostFirst: FoldingRange[] = [
    ...sectionsOf(text, lines).map(({ heading, lastLine }) => ({
      startLine: heading.first,
      endLine: lastLine,
      kind: 'region',
    })),
    ...runs(text, lines),
    ...lines.map(({ first, last }) => ({ startLine: first, endLine: last })),
  ];
  // Editors show one fold for each line.
  const starts = new Set<number>();
  return outermostFirst
    .filter(({ startLine, endLine }) => startLine < endLine && !starts.has(startLine) && starts.add(startLine))
    .sort((a, b) => a.startLine - b.startLine);
}
