// Puts an editor's cursor and scroll position where the engine wants them.
import { Range, Selection, type TextEditor, TextEditorRevealType } from 'vscode';
import { firstVisibleLine } from './measure.ts';
import type { Page, Placement, View } from './view.ts';

/** A cursor further than this from the screen has jumped, and is shown in the middle. */
const stepLines = 3;

export function revealLine(editor: TextEditor, line: number, how = TextEditorRevealType.Default): void {
  editor.revealRange(new Range(line, 0, line, 0), how);
}

/** A selection that already ends on the line is the user's, and stays. */
export function placeCursor(editor: TextEditor, line: number): void {
  const { active, isEmpty } = editor.selection;
  if (active.line !== line || (isEmpty && active.character > 0)) editor.selection = new Selection(line, 0, line, 0);
}

/** Where the line that was first on screen has gone, now that the document holds other rows than `before`. */
function follow(view: View, before: Page, line: number): number {
  // At the very top, mail that arrives above should come into sight.
  if (line === 0 && before.offset === 0 && view.shown.offset === 0) return 0;
  const moved = view.lineOf(before.rows[line]?.id) ?? line + before.offset - view.shown.offset;
  return Math.max(0, Math.min(moved, view.shown.rows.length - 1));
}

/** Returns the line that is now first on screen, or near it. */
export function place(editor: TextEditor, view: View, { cursor, reveal, top }: Placement, before: Page): number {
  const current = firstVisibleLine(editor);
  const height = (editor.visibleRanges.at(-1)?.end.line ?? current) - current;
  const first = view.lineOf(top) ?? (before === view.shown ? current : follow(view, before, current));
  if (first !== current || top !== undefined) revealLine(editor, first, TextEditorRevealType.AtTop);

  if (cursor !== undefined) view.selected = view.rowAt(cursor);
  // In prose the cursor goes with the page, so that the arrow keys carry on from what is on screen.
  const line = cursor ?? (view.state.kind === 'text' && top !== undefined ? first : undefined);
  if (line === undefined) return first;
  placeCursor(editor, line);
  if (!reveal || (line >= first && line < first + height)) return first;
  const near = line >= first - stepLines && line <= first + height + stepLines;
  revealLine(editor, line, near ? TextEditorRevealType.Default : TextEditorRevealType.InCenterIfOutsideViewport);
  return line;
}
