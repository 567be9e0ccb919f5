// Keeps the editor's tabs and documents in step with the engine's drafts.
import { type DraftUpdate, draftScheme } from '@lurcher/protocol';
import {
  Disposable,
  languages,
  Range,
  type TextDocument,
  type Uri,
  type ViewColumn,
  WorkspaceEdit,
  workspace,
} from 'vscode';
import { Draft, draftLanguage } from './draft.ts';
import { DraftFiles } from './draft-files.ts';
import { closeTabs, showTab, tabsWhere } from './tabs.ts';

/** VS Code backs up a document that stays unsaved for a second after a change. Each save also ends a step of undo. */
const saveDelayMs = 500;

async function replaceText(document: TextDocument, text: string): Promise<void> {
  if (document.getText() === text) return;
  const edit = new WorkspaceEdit();
  edit.replace(document.uri, new Range(0, 0, document.lineCount, 0), text);
  await workspace.applyEdit(edit);
}

export class Drafts {
  all: Draft[] = [];
  /** Closed by the engine, and not yet by the editor. */
  private leaving: Draft[] = [];
  private readonly files = new DraftFiles();
  private readonly saves = new Map<TextDocument, NodeJS.Timeout>();
  private readonly disposable = Disposable.from(
    workspace.registerFileSystemProvider(draftScheme, this.files, { isCaseSensitive: true }),
    workspace.onDidChangeTextDocument(({ document }) => this.saveSoon(document)),
  );

  update(updates: DraftUpdate[]): void {
    const old = this.all;
    this.all = updates.map((update) => {
      const draft = old.find(({ state }) => state.uri === update.uri) ?? new Draft(update);
      draft.apply(update);
      return draft;
    });
    for (const draft of old) {
      if (!this.all.includes(draft)) (draft.orphaned && draft.tab ? this.all : this.leaving).push(draft);
    }
  }

  draftOf(uri: Uri | undefined): Draft | undefined {
    return this.all.find((draft) => draft.is(uri));
  }

  staleTabs() {
    return tabsWhere((uri) => uri.scheme === draftScheme && !this.draftOf(uri));
  }

  /** Opens the drafts that are new in `column`, and brings labels and cursors up to date. */
  async show(column: ViewColumn, focused: Draft | undefined): Promise<void> {
    for (const draft of this.all) {
      const { text, cursor } = draft.pending;
      draft.pending = {};
      const { tab, label, state } = draft;
      const selection = cursor && new Range(cursor.line, cursor.character, cursor.line, cursor.character);
      if (text !== undefined) await this.fill(draft, text);
      const stale = tab?.isActive && (label !== state.title || selection);
      if (text === undefined && !stale) continue;
      // The cursor is placed as the tab opens. A moment later, the user may be typing.
      await showTab(draft, tab?.group.viewColumn ?? column, draft === focused, { selection });
      const { document } = draft;
      if (text !== undefined && document && document.languageId !== draftLanguage)
        await languages.setTextDocumentLanguage(document, draftLanguage);
    }
  }

  /** An unsaved document would ask before it closes. */
  async closeStale(): Promise<void> {
    const leaving = this.leaving.splice(0).filter(({ uri }) => !this.draftOf(uri));
    for (const { document } of leaving) if (document?.isDirty) await document.save();
    await closeTabs(this.staleTabs());
    for (const { uri } of leaving) this.files.forget(uri);
  }

  dispose(): void {
    for (const timer of this.saves.values()) clearTimeout(timer);
    this.disposable.dispose();
  }

  /** It avoids `openTextDocument`, which would keep the document open, and known to the engine, after its tab closed. */
  private async fill(draft: Draft, text: string): Promise<void> {
    if (draft.document) await replaceText(draft.document, text);
    else this.files.add(draft.uri, Buffer.from(text));
  }

  /** In another language, saving might format the text or trim it under the user's fingers. */
  private saveSoon(document: TextDocument): void {
    if (document.uri.scheme !== draftScheme || document.languageId !== draftLanguage) return;
    clearTimeout(this.saves.get(document));
    const save = () => {
      this.saves.delete(document);
      if (document.isDirty && !document.isClosed) void document.save();
    };
    this.saves.set(document, setTimeout(save, saveDelayMs));
  }
}
