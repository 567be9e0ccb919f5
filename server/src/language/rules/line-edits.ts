// Fixes that add, move or remove whole lines. Each is offered only where it cannot disturb another command.
import type { SourceFile } from '../../muttrc/syntax/source-file.ts';
import type { Range } from '../../text/problem.ts';
import type { Located } from '../analysis.ts';
import type { Fix } from '../finding.ts';
import { replacing } from './warning.ts';

const lineEnding = ({ text, lineStarts }: SourceFile) => (text[(lineStarts[1] ?? 0) - 2] === '\r' ? '\r\n' : '\n');

/** The start of the line that a statement begins, unless something else is written or continued before it. */
function lineStart({ file, command, parent }: Located): number | undefined {
  const start = file.lineStarts[file.placeOf(command.start).line - 1] ?? 0;
  const isContinued = /\\\r?\n$/.test(file.text.slice(Math.max(0, start - 3), start));
  return parent || isContinued || file.text.slice(start, command.start).trim() !== '' ? undefined : start;
}

/** The lines that hold only this statement, and perhaps its comment. */
function ownLines(statement: Located): Range | undefined {
  const { file, command, arguments: words } = statement;
  const start = lineStart(statement);
  const last = words.at(-1)?.end ?? command.end;
  const end = file.lineStarts[file.placeOf(last).line] ?? file.text.length;
  const rest = file.text.slice(last, end).trim();
  const isAlone = rest === '' || (rest.startsWith('#') && !rest.endsWith('\\'));
  return start !== undefined && isAlone ? { start, end } : undefined;
}

export function removingLine(statement: Located): Fix[] {
  const range = ownLines(statement);
  return range ? [replacing('Remove this line', range, '')] : [];
}

export function addingAbove(statement: Located, line: string): Fix[] {
  const { file, command } = statement;
  const start = lineStart(statement);
  if (start === undefined) return [];
  const indent = file.text.slice(start, command.start);
  return [replacing(`Add ${line}`, { start, end: start }, `${indent}${line}${lineEnding(file)}`)];
}

/** A line that expands something may depend on the lines that it would pass, so it stays. */
export function movingAbove(title: string, moved: Located, target: Located): Fix[] {
  const { file } = moved;
  const [range, start] = [ownLines(moved), lineStart(target)];
  if (!range || start === undefined || file !== target.file) return [];
  if (moved.arguments.some(({ expansions }) => expansions.length > 0)) return [];
  const lines = file.text.slice(range.start, range.end);
  const text = lines.endsWith('\n') ? lines : lines + lineEnding(file);
  return [
    {
      title,
      edits: [
        { range: { start, end: start }, text },
        { range, text: '' },
      ],
    },
  ];
}
