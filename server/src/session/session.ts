import type { InputParams, SelectParams, UpdateParams, ViewportParams } from '@lurcher/protocol';
import type { Draft } from '../compose/draft.ts';
import { functionsIn } from '../functions/all.ts';
import { Cancelled, Dismissed, type EditorServices, type SessionServices } from '../functions/context.ts';
import { closeDocument } from '../functions/leaving-drafts.ts';
import { sendsSettled } from '../functions/sending.ts';
import { Watchlist } from '../mailbox/watchlist.ts';
import type { Config } from '../muttrc/config.ts';
import type { Input } from '../muttrc/keys.ts';
import { formatProblem, runCommand } from '../muttrc/load.ts';
import { withoutPasswords } from '../muttrc/server-url.ts';
import { closeConnections } from '../network/lifetime.ts';
import { setUser } from '../network/user.ts';
import type { Task } from '../system/task.ts';
import { causeOf, UserError } from '../system/user-error.ts';
import { ComposeView } from '../views/compose/compose-view.ts';
import { OpenDrafts } from '../views/compose/open-drafts.ts';
import { IndexView } from '../views/index/index-view.ts';
import { SidebarList } from '../views/sidebar/sidebar.ts';
import type { Size, View } from '../views/view.ts';
import { ViewStack } from '../views/view-stack.ts';
import { Dispatcher } from './dispatcher.ts';
import { DraftDocuments } from './draft-documents.ts';
import type { Frontend } from './frontend.ts';
import { History } from './history.ts';
import { InputQueue, type Job, type QueuedInput } from './input-queue.ts';
import { NewMailWatch } from './new-mail.ts';
import { Notices } from './notices.ts';
import { Polling } from './polling.ts';
import { PostponedCount } from './postponed-count.ts';
import { Prompter } from './prompter.ts';
import { Publisher } from './publisher.ts';
import { SessionHooks } from './session-hooks.ts';
import { SessionUser } from './session-user.ts';
import { Screen } from './screen.ts';
import { Suspensions } from './suspensions.ts';
import { noEffectNotes } from './no-effect.ts';

/** One user's run of Lurcher. Everything that changes it passes through one queue, one item at a time. */
export class Session implements SessionServices {
  readonly config: Config;
  readonly views = new ViewStack();
  readonly drafts: OpenDrafts;
  readonly documents: DraftDocuments;
  readonly notices = new Notices();
  readonly ask: Prompter;
  readonly screen: Screen;
  readonly mailboxes: Watchlist;
  readonly sidebar: SidebarList;
  readonly functionsIn = functionsIn;
  tagPrefix = false;
  readonly #frontend: Frontend;
  readonly #queue = new InputQueue();
  readonly #dispatcher = new Dispatcher(this, this.#queue);
  readonly #suspensions = new Suspensions(this.views);
  readonly #schedule = (job: Job) => void this.#enqueue([job]);
  readonly #newMail = new NewMailWatch(this, this.#schedule, () => this.#suspensions.any);
  // What was already waiting at the start matters less than news of the configuration.
  readonly #polling = new Polling(this, this.#schedule, (isFirst) =>
    this.#newMail.announceOthers({ quietly: isFirst && this.notices.isInUse }),
  );
  readonly #postponed = new PostponedCount(this);
  readonly #hooks = new SessionHooks(this, (run) => this.#schedule({ run }));
  readonly #publisher = new Publisher(this, () => this.#sendUpdate());
  readonly #sizes: Record<View['pane'], Size>;
  #draining: Promise<void> | undefined;
  #work: AbortController | undefined;

  constructor(config: Config, frontend: Frontend, { windowRows, columns, height }: Size & { windowRows: number }) {
    this.config = config;
    this.#frontend = frontend;
    this.#sizes = { main: { columns, height }, reading: { columns, height } };
    this.drafts = new OpenDrafts(this.views, this.isWatched);
    this.documents = new DraftDocuments(this.drafts, frontend);
    this.screen = new Screen(windowRows);
    this.mailboxes = new Watchlist(config, () => this.views.find(IndexView)?.mailbox);
    this.sidebar = new SidebarList(config, this.mailboxes);
    const history = new History(config, (text) => this.warn(text), this.isWatched);
    this.ask = new Prompter(
      config,
      this.#queue,
      { history, mailboxes: this.mailboxes },
      async (prompt, signal, isAside) => {
        if (!isAside) await this.#publisher.now();
        return signal.aborted ? null : frontend.prompt(prompt, signal);
      },
    );
    setUser(config, new SessionUser(this, frontend));
  }

  get isBusy(): boolean {
    return this.#draining !== undefined;
  }

  get log(): readonly string[] {
    return this.notices.log;
  }

  get editor(): EditorServices {
    return this.#frontend;
  }

  get isWatched(): boolean {
    return this.#frontend.update !== undefined;
  }

  redraw(): void {
    this.#publisher.soon();
  }

  waitOn(view: View): Promise<void> {
    return this.#suspensions.waitOn(view);
  }

  replaceText(draft: Draft, text: string): Promise<void> {
    return this.documents.replaceText(draft, text);
  }

  sizeFor(pane: View['pane']): Size {
    return this.#sizes[pane];
  }

  say(text: string): void {
    this.notices.say(text);
  }

  warn(text: string): void {
    this.notices.warn(text);
  }

  skipMacroUntil(name: string): void {
    this.#queue.dropMacro(name);
  }

  openExternal(url: string): Promise<void> {
    return this.#frontend.openExternal(url);
  }

  async withProgress<T>(title: string, work: (task: Task) => Promise<T>): Promise<T> {
    const stop = new AbortController();
    const display = this.#frontend.progress(title, () => stop.abort(new Cancelled()));
    this.#work = stop;
    try {
      return await work({ signal: stop.signal, progress: display.progress });
    } finally {
      this.#work = undefined;
      display.end();
    }
  }

  async runCommand(line: string): Promise<void> {
    const usesBefore = this.config.uses.length;
    const { problems, output } = await runCommand(this.config, line);
    // A macro of the compose menu sets things for the draft at hand, which has settings of its own.
    const { focused } = this.views;
    if (focused instanceof ComposeView) {
      await runCommand(focused.draft.config, line);
      focused.draft.config.pushed.length = 0;
    }
    const error = problems.find(({ severity }) => severity === 'error');
    for (const problem of problems) if (problem !== error) this.notices.record(formatProblem(problem));
    if (error) throw new UserError(`${line.trim()}: ${error.message}.`);
    const remarks = [
      ...output,
      ...problems.map(({ message }) => message),
      ...noEffectNotes(this.config, usesBefore).map(({ message }) => message),
    ];
    if (remarks.length > 0) this.say(remarks.join('  '));
  }

  /** Each of these answers once the queue has run dry and the editor has been told. */
  perform(run: () => unknown): Promise<void> {
    return this.#enqueue([{ run }]);
  }

  /** Feeds input as a macro would, so that the first failure drops the rest. */
  play(inputs: Input[]): Promise<void> {
    return this.perform(() => this.#queue.expand(inputs));
  }

  input({
    keys = [],
    function: name,
    command,
    draft,
    count,
    selection,
    selectedText,
    files,
  }: InputParams): Promise<void> {
    const extras = { count, selection, selectedText, files, draft: draft?.uri };
    if (draft) void this.draftChanged(draft.uri, draft.text);
    this.notices.clear();
    this.#hooks.restart();
    if (this.#work && (keys[0] === '\x07' || keys[0] === '\x03')) this.#work.abort(new Cancelled());
    if (name !== undefined || command !== undefined) this.ask.cancel();
    if (command !== undefined) {
      return this.perform(() => {
        this.#turnTo(draft?.uri);
        return this.runCommand(command);
      });
    }
    if (name !== undefined) return this.perform(() => this.#dispatch({ function: name, ...extras }));
    return this.#enqueue(
      keys.map((key, position) => (position === 0 ? { key, ...extras } : { key, draft: extras.draft })),
    );
  }

  /** The user typed in a draft. This does not wait for the queue, which may be held up by a prompt or by long work. */
  async draftChanged(uri: string, text: string): Promise<void> {
    const view = this.documents.take(uri, text);
    if (!view) return;
    this.#hooks.restart();
    await this.drafts.save(view).catch((error) => {
      this.#schedule({ run: () => this.warn(causeOf(error)) });
    });
  }

  select({ uri, row }: SelectParams): Promise<void> {
    return this.#withView(uri, (view) => {
      this.views.follow(view);
      const position = row === undefined ? -1 : view.positionOf(row);
      if (position >= 0) view.follow(position);
    });
  }

  viewport({ uri, columns, height, top }: ViewportParams): Promise<void> {
    return this.#withView(uri, (view) => {
      view.size = this.#sizes[view.pane] = { columns: Math.max(20, columns), height: Math.max(1, height) };
      const position = top === undefined ? -1 : view.positionOf(top);
      if (position >= 0) view.top = position;
    });
  }

  close(uri: string): Promise<void> {
    this.ask.cancel();
    const document = this.documents.viewAt(uri);
    if (document) {
      this.documents.closing(document);
      return this.perform(() => {
        this.documents.closed(document);
        return document.isDocument ? closeDocument(this, document) : undefined;
      });
    }
    return this.#withView(uri, async (view) => {
      if (view instanceof IndexView) return this.#leave();
      await this.views.close(view);
      if (view instanceof ComposeView) this.say('The draft is kept. The function background-compose-menu lists it.');
    });
  }

  /** Ends the session from outside. False if the flag changes could not be written, and it goes on. */
  async end(): Promise<boolean> {
    this.#work?.abort(new Cancelled());
    this.ask.cancel();
    await this.perform(() => this.#leave());
    return this.views.all.length === 0;
  }

  /** Keeps changes to flags and headers, and purges nothing (safety rule 2). */
  async #leave(): Promise<void> {
    const index = this.views.find(IndexView);
    try {
      if (index?.mailbox.changed && !index.mailbox.readOnly) await index.mailbox.sync({ purge: false });
    } catch (error) {
      if (index) this.views.show(index);
      throw error;
    }
    await this.drafts.leave();
    await this.views.closeAll();
  }

  /** Input from a draft's document acts on that draft or on nothing: `y` and `q` mean other things elsewhere. */
  #turnTo(uri: string | undefined): void {
    if (uri === undefined) return;
    const view = this.documents.viewAt(uri);
    if (!view?.isDocument) throw new UserError('That draft is no longer open.');
    this.views.follow(view);
  }

  #withView(uri: string, act: (view: View) => unknown): Promise<void> {
    return this.perform(() => {
      const document = this.documents.viewAt(uri);
      if (document) return document.isDocument ? act(document) : undefined;
      const view = this.screen.viewAt(uri);
      return view && this.views.all.includes(view) ? act(view) : undefined;
    });
  }

  #enqueue(items: (QueuedInput | Job)[]): Promise<void> {
    this.#queue.append(items);
    this.#draining ??= Promise.resolve().then(() => this.#drain());
    return this.#draining;
  }

  async #drain(): Promise<void> {
    do {
      for (let item = this.#queue.take(); item; item = this.#queue.take()) {
        const taken = item;
        await this.#suspensions.run(() => this.#handle(taken));
      }
      await this.#publisher.now().catch((error) => this.#fail(error));
    } while (!this.#queue.isEmpty);
    this.#draining = undefined;
    if (this.views.all.length === 0) void this.disconnect();
  }

  /** Closes the connections of a session that has ended, once mail that is on its way has left its copies there. */
  async disconnect(): Promise<void> {
    await sendsSettled(this).catch(() => undefined);
    if (this.views.all.length > 0 || this.isBusy) return;
    this.ask.cancel();
    await closeConnections(this.config);
  }

  async #dispatch(input: QueuedInput): Promise<void> {
    this.#turnTo(input.draft);
    // Words typed ahead of a draft that is still opening must not act as compose keys: "yes" would send it.
    const isStray = 'key' in input && !input.fromMacro && !input.draft && !this.#dispatcher.isPending;
    if (isStray && this.documents.uriOf(this.views.focused)) {
      return this.say('Keys typed before the draft opened were left out.');
    }
    await this.#suspensions.abandonAbove(this.views.focused);
    await this.#dispatcher.dispatch(input);
  }

  async #handle(item: QueuedInput | Job): Promise<void> {
    try {
      await ('run' in item ? item.run() : this.#dispatch(item));
      if (this.views.all.length === 0) await this.drafts.leave();
      this.mailboxes.follow();
      await this.#hooks.follow();
      if (this.config.pushed.length > 0) this.#queue.expand(this.config.pushed.splice(0));
    } catch (error) {
      if (error instanceof Dismissed) return;
      this.config.pushed.length = 0;
      this.#queue.dropMacro();
      if (!(error instanceof Cancelled)) this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    const message = error instanceof UserError ? error.message : `Unexpected failure: ${causeOf(error)}`;
    this.warn(message);
    this.#frontend.failed?.(withoutPasswords(message));
  }

  async #sendUpdate(): Promise<void> {
    if (!this.#frontend.update) return;
    this.#newMail.follow();
    this.#polling.follow();
    // The rows in sight must have left before the rest of the window takes up the thread.
    if (this.screen.opensLongList(this.views.all)) await this.#frontend.update(await this.#nextUpdate(true));
    this.#frontend.update(await this.#nextUpdate(false));
  }

  async #nextUpdate(isEarly: boolean): Promise<UpdateParams> {
    const { views, screen } = this;
    const index = views.find(IndexView);
    if (index) {
      this.#postponed.follow();
      index.mailboxesWithNewMail = this.mailboxes.withNewMail.length;
      index.postponed = this.drafts.postponed;
      index.openDrafts = this.drafts.all.length;
    }
    const updates = await screen.updates(views.all, this.config.keymap, isEarly);
    const drafts = await this.documents.updates(this.config.keymap);
    const focus = views.focusMoved ? (screen.uriOf(views.focused) ?? this.documents.uriOf(views.focused)) : undefined;
    views.focusMoved = false;
    const unread = index?.mailbox.counts().unread ?? 0;
    const sidebar = screen.ifChanged(this.sidebar.draw(index));
    const pendingKeys = this.#dispatcher.isPending;
    const notice = isEarly ? undefined : this.notices.take();
    return { views: updates, focus, notice, unread, pendingKeys, sidebar, drafts };
  }
}
