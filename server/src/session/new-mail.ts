import type { SessionServices } from '../functions/context.ts';
import { messageCount, showChanges } from '../functions/folders.ts';
import { Flag } from '../stores/flags.ts';
import { IndexView } from '../views/index/index-view.ts';
import type { Job } from './input-queue.ts';

/** Keeps the index in step with what other programs do to the open mailbox. */
export class NewMailWatch {
  readonly #session: SessionServices;
  readonly #schedule: (job: Job) => void;
  #watched: { index: IndexView; stop(): void } | undefined;
  #isScheduled = false;

  constructor(session: SessionServices, schedule: (job: Job) => void) {
    this.#session = session;
    this.#schedule = schedule;
  }

  /** Watches whichever mailbox is open now. */
  follow(): void {
    const index = this.#session.views.find(IndexView);
    if (index === this.#watched?.index) return;
    this.#watched?.stop();
    this.#watched = index && { index, stop: index.mailbox.watch(() => this.#changed()) };
  }

  #changed(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    this.#schedule({ run: () => this.#takeIn() });
  }

  async #takeIn(): Promise<void> {
    this.#isScheduled = false;
    const index = this.#session.views.find(IndexView);
    const change = await index?.mailbox.refresh();
    if (!index || !change || change.added.length + change.removed.length === 0) return;
    const { moved } = index;
    await showChanges(this.#session, index);
    // The user may have scrolled away from the cursor; arriving mail must not pull them back.
    index.moved = moved;
    const arrived = change.added.filter((slot) => !index.has(slot, Flag.Seen)).length;
    this.#session.say(arrived ? `New mail: ${messageCount(arrived)}.` : 'Another program changed this mailbox.');
  }
}
