// Serves the text of views as read-only documents.
import type { Row } from '@lurcher/protocol';
import {
  EventEmitter,
  languages,
  type TextDocument,
  type TextDocumentContentProvider,
  type TextEditor,
  type Uri,
  workspace,
} from 'vscode';
import { isCostlyChange } from './change-cost.ts';
import type { View } from './view.ts';

/** VS Code compares old and new text character by character, unless one of them is longer than this. */
const diffLimit = 100_000;
/** How far the user may scroll while a document is being replaced. */
const keptMargin = 30;
/** How long to wait for VS Code to take new text before carrying on without it. */
const refreshTimeoutMs = 5_000;

const textOf = (rows: Row[]) => rows.map(({ text }) => text).join('\n');

function withScreenKept(before: Row[], after: Row[], { visibleRanges: [screen] }: TextEditor): Row[] {
  if (!screen) return after;
  const isKept = (line: number) => line >= screen.start.line - keptMargin && line <= screen.end.line + keptMargin;
  return after.map((row, line) => (isKept(line) && before[line]) || row);
}

/** VS Code replaces the whole document on the way to and from such a text, which takes milliseconds. */
function overlong(text: string): string {
  return text.padEnd(diffLimit + 1, '\n'.padEnd(80));
}

export class Documents implements TextDocumentContentProvider {
  private readonly changed = new EventEmitter<Uri>();
  readonly onDidChange = this.changed.event;
  private readonly texts = new Map<string, string>();

  provideTextDocumentContent(uri: Uri): string {
    return this.texts.get(uri.toString()) ?? '';
  }

  /** Makes the view's document, so that its first appearance has the right text and no line numbers. */
  async open(view: View): Promise<void> {
    const page = view.latest;
    this.texts.set(view.uri.toString(), textOf(page.rows));
    const document = await workspace.openTextDocument(view.uri);
    // VS Code keeps closed documents for a while, and a new session may use the same URI.
    await this.serve(document, textOf(page.rows));
    view.shown = page;
    await languages.setTextDocumentLanguage(document, `lurcher-${view.state.kind}`);
  }

  /**
   * Brings the document up to the rows that the view has at the time of the call. `settle` scrolls and paints, and
   * runs after each change of text.
   */
  async refresh(view: View, editor: TextEditor, settle: () => void): Promise<void> {
    const page = view.latest;
    const [before, after] = [view.shown.rows, page.rows];
    // Text and scroll position cannot change at once. So the lines on screen keep their old rows until the editor
    // has scrolled to the new place of those rows, and a slide does not show.
    const interim = isCostlyChange(before, after) ? [overlong(textOf(withScreenKept(before, after, editor)))] : [];
    for (const text of [...interim, textOf(after)]) {
      await this.serve(editor.document, text);
      view.shown = page;
      settle();
    }
  }

  forget(uri: Uri): void {
    this.texts.delete(uri.toString());
  }

  private async serve(document: TextDocument, text: string): Promise<void> {
    this.texts.set(document.uri.toString(), text);
    // On Windows, a document that began with one line uses CRLF.
    const arrived = () => document.isClosed || document.getText().replaceAll('\r', '') === text;
    if (arrived()) return;
    await new Promise<void>((resolve) => {
      const finish = () => {
        clearTimeout(timer);
        for (const listener of listeners) listener.dispose();
        resolve();
      };
      const check = (changed: TextDocument) => changed === document && arrived() && finish();
      const timer = setTimeout(finish, refreshTimeoutMs);
      const listeners = [
        workspace.onDidChangeTextDocument((event) => check(event.document)),
        workspace.onDidCloseTextDocument(check),
      ];
      this.changed.fire(document.uri);
    });
  }
}
