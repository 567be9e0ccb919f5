// Gives the muttrc language to files that a muttrc sources, whatever they are called.
import { Disposable, languages, type TextDocument, window, workspace } from 'vscode';
import type { Engine } from './engine.ts';

/** What VS Code calls a file that it knows nothing about. Any `.conf` or `.cfg` file is `properties`. */
const vagueLanguages = ['plaintext', 'properties'];

export class SourcedFiles {
  /** A user who takes the language away from one of these is not overruled. */
  private readonly recognised = new WeakSet<TextDocument>();
  private readonly disposable = Disposable.from(
    window.onDidChangeVisibleTextEditors(() => this.recognise()),
    workspace.onDidSaveTextDocument(({ languageId }) => languageId === 'muttrc' && this.recognise()),
  );

  constructor(private readonly engine: Engine) {}

  /** Asks about the files on screen. It never starts the engine. */
  recognise(): void {
    if (!this.engine.running) return;
    for (const { document } of window.visibleTextEditors)
      this.ask(document).catch((error) => this.engine.log(`Cannot tell what ${document.fileName} is`, error));
  }

  dispose(): void {
    this.disposable.dispose();
  }

  private async ask(document: TextDocument): Promise<void> {
    if (document.languageId === 'muttrc') this.recognised.add(document);
    if (!this.isUnknown(document) || !(await this.engine.isMuttrc(document.uri)) || !this.isUnknown(document)) return;
    this.recognised.add(document);
    await languages.setTextDocumentLanguage(document, 'muttrc');
  }

  private isUnknown(document: TextDocument): boolean {
    const { uri, languageId, isClosed } = document;
    return uri.scheme === 'file' && !isClosed && vagueLanguages.includes(languageId) && !this.recognised.has(document);
  }
}
