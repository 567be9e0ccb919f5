import { setImmediate as nextTurn } from 'node:timers/promises';

/** Long work on the main thread lets keys through this often. */
const SLICE_MILLISECONDS = 4;
const ITEMS_PER_CLOCK_READING = 32;

/** In milliseconds. `performance` would take one of them to load. */
const now = () => process.uptime() * 1000;

/** Visits every item, giving way to the event loop as it goes. */
export async function forEachPaced<T>(
  items: Iterable<T>,
  visit: (item: T, index: number) => void,
  signal?: AbortSignal,
): Promise<void> {
  let sliceStart = now();
  let index = 0;
  for (const item of items) {
    visit(item, index++);
    if (index % ITEMS_PER_CLOCK_READING || now() - sliceStart < SLICE_MILLISECONDS) continue;
    await nextTurn();
    signal?.throwIfAborted();
    sliceStart = now();
  }
}
