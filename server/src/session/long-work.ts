import { Cancelled } from '../functions/context.ts';
import type { Task } from '../system/task.ts';
import type { Frontend } from './frontend.ts';

/** The work whose progress the editor shows, and which the user can cancel. */
export class LongWork {
  readonly #frontend: Frontend;
  readonly #stops = new Set<AbortController>();

  constructor(frontend: Frontend) {
    this.#frontend = frontend;
  }

  async run<T>(title: string, work: (task: Task) => Promise<T>): Promise<T> {
    const stop = new AbortController();
    const display = this.#frontend.progress(title, () => stop.abort(new Cancelled()));
    this.#stops.add(stop);
    try {
      return await work({ signal: stop.signal, progress: display.progress });
    } finally {
      this.#stops.delete(stop);
      display.end();
    }
  }

  cancel(): void {
    for (const stop of this.#stops) stop.abort(new Cancelled());
  }
}
