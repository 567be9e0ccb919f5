// Keeps the editor's tabs and documents in step with the engine's views, one drawing at a time.
import { type UpdateParams, type ViewUpdate, viewScheme } from '@lurcher/protocol';
import {
  commands,
  Disposable,
  EventEmitter,
  type Tab,
  type TextEditor,
  type Uri,
  type ViewColumn,
  window,
  workspace,
} from 'vscode';
import { setContext } from './context.ts';
import { Documents } from './documents.ts';
import { Draft } from './draft.ts';
import { Drafts } from './drafts.ts';
import { firstVisibleLine } from './measure.ts';
import { Painter } from './painter.ts';
import { place, placeCursor, revealLine } from './placement.ts';
import { closeTabs, emptiedBy, readingColumn, showTab, tabOf, viewTabs } from './tabs.ts';
import { View } from './view.ts';

type Pane = ViewUpdate['pane'];

const tabFor = (shown: View | Draft) => (shown instanceof Draft ? shown.tab : tabOf(shown));

export class Screen {
  /** Bottom first. */
  views: View[] = [];
  readonly drafts = new Drafts();
  /** What the engine sends keys to. */
  focused: View | Draft | undefined;
  /** While this is true, the editor's events may be echoes of our own changes. */
  drawing = false;
  private readonly drawn = new EventEmitter<Set<View>>();
  /** Carries the views that the drawing may have scrolled. */
  readonly onDidDraw = this.drawn.event;
  private readonly documents = new Documents();
  private readonly painter = new Painter();
  private readonly disposable: Disposable;
  private readonly onTop = new Map<Pane, View>();
  /** The user has turned to the palette since their last input, and drawing must leave the keyboard there. */
  yielded = false;
  /** The keyboard may be in a side bar or a terminal, which the active tab does not reveal. */
  focusLost = false;
  private dirty = false;
  private lastDrawing = Promise.resolve();
  private focusWanted = false;
  private questions = 0;

  constructor(private readonly onError: (error: unknown) => void) {
    this.disposable = Disposable.from(
      this.painter,
      this.drafts,
      workspace.registerTextDocumentContentProvider(viewScheme, this.documents),
      window.onDidChangeVisibleTextEditors(() => this.redraw()),
      window.tabGroups.onDidChangeTabs(({ opened, closed }) => opened.length + closed.length > 0 && this.redraw()),
    );
    // Tabs that outlived a reload belong to no view, so this closes them.
    this.redraw();
  }

  update({ views, drafts = [], focus }: Pick<UpdateParams, 'views' | 'drafts' | 'focus'>): void {
    const old = this.views;
    this.views = views.map((update) => {
      const view = old.find(({ state }) => state.uri === update.uri) ?? new View(update);
      view.apply(update);
      return view;
    });
    for (const view of old) if (!this.views.includes(view)) this.documents.forget(view.uri);
    this.drafts.update(drafts);
    const focused = focus ?? this.focused?.state.uri;
    this.focused = [...this.views, ...this.drafts.all].find(({ state }) => state.uri === focused) ?? this.views.at(-1);
    if (views.length === 0) this.painter.forgetLooks();
    if (focus !== undefined) this.focusWanted = true;
    this.redraw();
  }

  viewOf(uri: Uri | undefined): View | undefined {
    return uri?.scheme === viewScheme ? this.views.find((view) => view.uri.path === uri.path) : undefined;
  }

  visible(): { editor: TextEditor; view: View }[] {
    return window.visibleTextEditors.flatMap((editor) => {
      const view = this.viewOf(editor.document.uri);
      return view?.label === undefined ? [] : { editor, view };
    });
  }

  /** Whatever is about to take the keyboard waits for this, or a view that is being drawn would take it back. */
  settled(): Promise<void> {
    return this.lastDrawing;
  }

  /** A view that took the keyboard from a question would get its answer as a key, so it waits until then. */
  async whileAsking<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    await this.settled();
    this.questions++;
    try {
      return await question();
    } finally {
      this.questions--;
      if (this.focusWanted) this.redraw();
    }
  }

  /** Gives the keyboard to the focused view, from a terminal or a side bar too. */
  refocus(): void {
    this.focusWanted = this.focusLost = true;
    this.redraw();
  }

  /** After the user's own move or scroll. */
  repaint(editor: TextEditor, view: View): void {
    if (this.drawing) this.redraw();
    else this.painter.paint(editor, view, firstVisibleLine(editor));
  }

  dispose(): void {
    this.disposable.dispose();
  }

  private redraw(): void {
    if (this.views.length === 0 && this.drafts.all.length === 0 && this.staleTabs().length === 0) return;
    if (this.questions > 0 && this.focusWanted) return;
    this.dirty = true;
    if (!this.drawing) this.lastDrawing = this.drawUntilClean();
  }

  private async drawUntilClean(): Promise<void> {
    this.drawing = true;
    const steered = new Set<View>();
    while (this.dirty) {
      this.dirty = false;
      await this.draw(steered).catch(this.onError);
    }
    setContext('arranging', false);
    this.drawing = false;
    this.drawn.fire(steered);
  }

  private async draw(steered: Set<View>): Promise<void> {
    const split = await this.arrange();
    for (const { editor, view } of this.visible()) {
      const [before, placement] = [view.shown, view.takePlacement()];
      if (split || before !== view.latest || placement.reveal || placement.top !== undefined) steered.add(view);
      let top: number | undefined;
      const settle = () => {
        // Scrolling happens once, but each change of text disturbs the cursor and the colours.
        if (top === undefined) top = place(editor, view, placement, before);
        else placeCursor(editor, view.lineOf(view.selected) ?? top);
        this.painter.paint(editor, view, top);
      };
      if (before === view.latest) settle();
      else await this.documents.refresh(view, editor, settle);
      if (split && view.state.kind === 'list') revealLine(editor, editor.selection.active.line);
    }
    // VS Code answers in order, so every echo of the changes above arrives before this answer does.
    await commands.executeCommand('noop');
  }

  /** Opens, labels, focuses and closes tabs. Returns whether the reading pane opened, which shrinks the main one. */
  private async arrange(): Promise<boolean> {
    const focus = this.focusWanted ? this.focused : undefined;
    this.focusWanted = false;
    // The engine keeps a view that the user closed if it cannot save it.
    if (focus instanceof View && !tabOf(focus)) focus.label = undefined;
    const reading = this.columnOf('reading');
    for (const pane of ['main', 'reading'] as const) {
      const view = this.views.findLast(({ state }) => state.pane === pane);
      const uncovered = view !== this.onTop.get(pane);
      if (view && view.label === undefined) await this.open(view, view === focus);
      // Focusing raises a view too, and raising it first would drop the keyboard.
      else if (view) await this.raise(view, uncovered && (view !== focus || this.yielded));
      if (view) this.onTop.set(pane, view);
      else this.onTop.delete(pane);
    }
    const column = this.readingColumn() ?? this.columnOf('main') ?? window.tabGroups.activeTabGroup.viewColumn;
    await this.drafts.show(column, focus instanceof Draft && !this.yielded ? focus : undefined);
    // When a group goes, VS Code rebuilds its neighbours, and they lose the keyboard. Focusing happens only once,
    // since the user may move on as soon as it has.
    // Closing a draft can drop the keyboard too.
    const dropsKeyboard = emptiedBy(this.staleTabs()).length > 0 || this.drafts.staleTabs().length > 0;
    const tab = focus && tabFor(focus);
    const hasKeyboard = tab?.isActive && tab.group.isActive && !this.focusLost;
    if (focus && dropsKeyboard) setContext('arranging', true);
    else if (focus && !hasKeyboard) await this.focus(focus);
    await this.drafts.closeStale();
    await closeTabs(this.staleTabs());
    if (focus && dropsKeyboard) await this.focus(focus);
    return reading === undefined && this.onTop.has('reading');
  }

  private async focus(view: View | Draft): Promise<void> {
    const tab = tabFor(view);
    if (!tab || this.yielded) return;
    this.focusLost = false;
    setContext('arranging', true);
    await showTab(view, tab.group.viewColumn, true);
  }

  private async open(view: View, focus: boolean): Promise<void> {
    if (focus) setContext('arranging', true);
    await this.documents.open(view);
    const mainColumn = this.columnOf('main') ?? window.tabGroups.activeTabGroup.viewColumn;
    const main = this.onTop.get('main');
    const column =
      view.state.pane === 'reading' && main
        ? (this.readingColumn() ?? (await readingColumn(main, mainColumn, !this.yielded)))
        : mainColumn;
    if (focus) this.focusLost = false;
    const writing = window.activeTextEditor;
    const behindDraft = this.yielded && writing?.viewColumn === column && !!this.drafts.draftOf(writing.document.uri);
    await showTab(view, column, focus && !this.yielded, { background: behindDraft });
  }

  /** A new title never pulls a view in front of what the user is working on. */
  private async raise(view: View, uncovered: boolean): Promise<void> {
    const tab = tabOf(view);
    if (!tab || !(tab.isActive ? view.label !== view.state.title : uncovered)) return;
    await showTab(view, tab.group.viewColumn, false);
  }

  private staleTabs(): Tab[] {
    return [...viewTabs().flatMap(({ tab, uri }) => (this.viewOf(uri) ? [] : tab)), ...this.drafts.staleTabs()];
  }

  /** Drafts share the pager's group, and keep it when the pager closes. */
  private readingColumn(): ViewColumn | undefined {
    const main = this.columnOf('main');
    const ofDrafts = this.drafts.all.flatMap(({ tab }) => tab?.group.viewColumn ?? []);
    return this.columnOf('reading') ?? ofDrafts.find((column) => column !== main);
  }

  private columnOf(pane: Pane): ViewColumn | undefined {
    const view = this.onTop.get(pane);
    return view && tabOf(view)?.group.viewColumn;
  }
}
