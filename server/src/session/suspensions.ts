import type { View } from '../views/view.ts';
import type { ViewStack } from '../views/view-stack.ts';

interface Suspended {
  view: View;
  work: Promise<void>;
  resume(): void;
}

/**
 * Lets a function wait for a view to close, as change-folder waits for the browser, while the queue goes on feeding that
 * view. Still only one thing runs at a time: the function resumes between two items of the queue.
 */
export class Suspensions {
  readonly #views: ViewStack;
  readonly #waiting: Suspended[] = [];
  #onSuspend: ((suspended: Omit<Suspended, 'work'>) => void) | undefined;

  constructor(views: ViewStack) {
    this.#views = views;
  }

  get any(): boolean {
    return this.#waiting.length > 0;
  }

  /** Shows the view, and answers once it has closed. */
  waitOn(view: View): Promise<void> {
    this.#views.show(view);
    return new Promise((resume) => this.#onSuspend?.({ view, resume }));
  }

  /** Runs work until it ends or waits on a view, and then whatever was waiting on a view that has closed. */
  async run(start: () => Promise<void>): Promise<void> {
    await this.#advance(start);
    for (;;) {
      const position = this.#waiting.findLastIndex(({ view }) => !this.#views.all.includes(view));
      const [ready] = position < 0 ? [] : this.#waiting.splice(position, 1);
      if (!ready) return;
      await this.#advance(() => {
        ready.resume();
        return ready.work;
      });
    }
  }

  /** Closes the awaited views that the user has gone beneath, before anything there changes what their callers hold. */
  async abandonAbove(view: View | undefined): Promise<void> {
    const { all } = this.#views;
    for (const waiting of this.#waiting.toReversed()) {
      if (view && all.indexOf(view) < all.indexOf(waiting.view)) await this.#views.close(waiting.view);
    }
  }

  async #advance(start: () => Promise<void>): Promise<void> {
    const suspension = new Promise<Omit<Suspended, 'work'>>((settle) => {
      this.#onSuspend = settle;
    });
    const work = start();
    const suspended = await Promise.race([work, suspension]);
    if (suspended) this.#waiting.push({ ...suspended, work });
  }
}
