import type { Range, TextEdit } from 'vscode-languageserver-types';
import { offsetAt } from '../../src/language/document.ts';
import type { SourceFile } from '../../src/muttrc/syntax/source-file.ts';

export const textAt = (file: SourceFile, { start, end }: Range): string =>
  file.text.slice(offsetAt(file, start), offsetAt(file, end));

/** Throws if the edits overlap, as an editor would. */
export function edited(file: SourceFile, edits: TextEdit[]): string {
  let [text, at] = ['', 0];
  for (const { range, newText } of edits.toSorted(
    (a, b) => offsetAt(file, a.range.start) - offsetAt(file, b.range.start),
  )) {
    const start = offsetAt(file, range.start);
    if (start < at) throw new Error(`two edits overlap on line ${range.start.line + 1}`);
    text += file.text.slice(at, start) + newText;
    at = offsetAt(file, range.end);
  }
  return text + file.text.slice(at);
}
