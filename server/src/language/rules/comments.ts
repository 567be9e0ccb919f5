import { findCommand } from '../../muttrc/catalog/commands.ts';
import type { Excerpt } from '../../muttrc/syntax/excerpt.ts';
import { logicalLine } from '../../muttrc/syntax/lines.ts';
import type { SourceFile } from '../../muttrc/syntax/source-file.ts';
import type { Subject } from './subject.ts';
import { replacing, type Warning, warning } from './warning.ts';

/** The offset in a logical line of its first `#` that is neither quoted nor escaped. */
function commentStart({ text }: Excerpt): number | undefined {
  let quote = '';
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '\\' && quote !== "'") at++;
    else if (quote) quote = character === quote ? '' : quote;
    else if (character === '#') return at;
    else if ('\'"`'.includes(character)) quote = character;
  }
  return undefined;
}

function beginsWithCommand(text: string): boolean {
  return findCommand(/^[#\s]*([\w-]*)/.exec(text)?.[1] ?? '') !== undefined;
}

/** One `#` is the usual way to turn off a whole continued command, so its indented remainder is no surprise. */
function isMissed(swallowed: string, before: string, comment: string): boolean {
  if (before.trim() !== '') return true;
  return beginsWithCommand(swallowed) && !(beginsWithCommand(comment) && /^\s/.test(swallowed));
}

function physicalLine({ text, lineStarts }: SourceFile, index: number): { start: number; text: string } {
  const start = lineStarts[index] ?? text.length;
  return { start, text: text.slice(start, lineStarts[index + 1]).replace(/\r?\n?$/, '') };
}

function swallowing(file: SourceFile, line: Excerpt, next: number): Warning | undefined {
  const at = commentStart(line);
  if (at === undefined) return undefined;
  const [before, comment] = [line.text.slice(0, at), line.text.slice(at)];
  for (let index = file.placeOf(line.locate(at).start).line; index < next; index++) {
    const swallowed = physicalLine(file, index).text;
    if (/^\s*(?:#|\\?$)/.test(swallowed)) continue;
    if (!isMissed(swallowed, before, comment)) return undefined;
    const { start, text } = physicalLine(file, index - 1);
    const range = { start: start + text.length - 1, end: start + text.length };
    const cause = `this backslash makes line ${index + 1} part of the comment`;
    if (!beginsWithCommand(swallowed)) return warning(file, range, `${cause}; move the comment out of the command`);
    // All of them go, since the one before the last would continue the line in its turn.
    let from = range.start;
    while (file.text[from - 1] === '\\') from--;
    const fix = replacing('Remove the backslash', { start: from, end: range.end }, '');
    return warning(file, range, `${cause}; remove it, or begin that line with # too`, fix);
  }
  return undefined;
}

export function* continuedComments({ analysis }: Subject): Iterable<Warning> {
  for (const file of analysis.files.values()) {
    let next = 0;
    for (const { index } of file.text.matchAll(/\\[\r\n]/g)) {
      const first = file.placeOf(index).line - 1;
      if (first < next) continue;
      const logical = logicalLine(file, first);
      next = logical.next;
      const found = swallowing(file, logical.line, next);
      if (found) yield found;
    }
  }
}
