import { Excerpt } from './excerpt.ts';
import type { SourceFile } from './source-file.ts';

/**
 * The logical line that begins on line `index`, counted from 0, and the index after it. A backslash at the end of a
 * line joins the next to it, even in a comment.
 */
export function logicalLine(file: SourceFile, index: number): { line: Excerpt; next: number } {
  const { text, lineStarts } = file;
  const line = new Excerpt(file, lineStarts[index] ?? text.length);
  for (let next = index + 1; ; next++) {
    const start = lineStarts[next - 1] ?? text.length;
    let end = lineStarts[next] ?? text.length;
    while (end > start && (text[end - 1] === '\n' || text[end - 1] === '\r')) end--;
    const continues = end > start && text[end - 1] === '\\';
    line.appendFromFile(start, continues ? end - 1 : end);
    if (!continues || next >= lineStarts.length) return { line, next };
  }
}
