import type { SessionServices } from '../functions/context.ts';
import { runSessionHooks } from '../functions/hooks.ts';

/** The longest delay that a timer takes. */
const maxDelayMs = 2 ** 31 - 1;

/** Runs `timeout-hook` whenever the user has been idle for `$timeout` seconds, and `shutdown-hook` at the end. */
export class SessionHooks {
  readonly #session: SessionServices;
  readonly #enqueue: (run: () => Promise<void>) => void;
  #timer: NodeJS.Timeout | undefined;
  #isRunning = false;

  constructor(session: SessionServices, enqueue: (run: () => Promise<void>) => void) {
    this.#session = session;
    this.#enqueue = enqueue;
  }

  /** The user did something, so the wait starts again. */
  restart(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** Call this after each item of the queue. */
  async follow(): Promise<void> {
    const { config, views } = this.#session;
    const wasRunning = this.#isRunning;
    this.#isRunning = views.all.length > 0;
    if (!this.#isRunning) {
      this.restart();
      if (wasRunning) await runSessionHooks(this.#session, 'shutdown-hook');
    } else if (!this.#timer && config.hooks.some(({ kind }) => kind === 'timeout-hook')) {
      const seconds = config.get('timeout');
      if (seconds > 0) this.#timer = setTimeout(() => this.#timeOut(), Math.min(seconds * 1000, maxDelayMs)).unref();
    }
  }

  #timeOut(): void {
    const timer = this.#timer;
    this.#enqueue(async () => {
      // Input that came while this waited in the queue, such as the answer to a prompt, ended the idleness.
      if (this.#timer !== timer) return;
      this.restart();
      await runSessionHooks(this.#session, 'timeout-hook');
    });
  }
}
