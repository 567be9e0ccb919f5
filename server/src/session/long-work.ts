import { Cancelled } from '../functions/context.ts';
import type { Task } from '../system/task.ts';
import type { Frontend } from './frontend.ts';

/** The work whose progress the editor shows, and which the user can cancel. */
export class LongWork {
  readonly #frontend: Frontend;
  #stop: AbortController | undefined;

  constructor(frontend: Frontend) {
    this.#frontend = frontend;
  }

  async run<T>(title: string, work: (task: Task) => Promise<T>): Promise<T> {
    const stop = new AbortController();
    const display = this.#frontend.progress(title, () => stop.abort(new Cancelled()));
    this.#stop = stop;
    try {
      return await work({ signal: stop.signal, progress: display.progress });
    } finally {
      this.#stop = undefined;
      display.end();
    }
  }

  cancel(): void {
    this.#stop?.abort(new Cancelled());
  }
}
