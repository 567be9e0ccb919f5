import { setImmediate as nextTurn } from 'node:timers/promises';

/** Long work on the main thread lets keys through this often. */
const SLICE_MILLISECONDS = 4;
/** Few items are likely to be large ones, so the clock is read after each of the first. */
const ITEMS_PER_CLOCK_READING = 32;

/** In milliseconds. `performance` would take one of them to load. */
const now = () => process.uptime() * 1000;

/** Visits every number below `count`, giving way to the event loop as it goes. */
export async function countPaced(count: number, visit: (index: number) => void, signal?: AbortSignal): Promise<void> {
  // V8 is slow to optimise a loop within an async function.
  const slice = (start: number) => {
    const end = now() + SLICE_MILLISECONDS;
    let index = start;
    do visit(index++);
    while (index < count && ((index > ITEMS_PER_CLOCK_READING && index % ITEMS_PER_CLOCK_READING) || now() < end));
    return index;
  };
  for (let index = 0; index < count; index = slice(index)) {
    if (index === 0) continue;
    await nextTurn();
    signal?.throwIfAborted();
  }
}

export function forEachPaced<T>(
  items: Iterable<T>,
  visit: (item: T, index: number) => void,
  signal?: AbortSignal,
): Promise<void> {
  const list: readonly T[] = Array.isArray(items) ? items : [...items];
  return countPaced(list.length, (index) => visit(list[index] as T, index), signal);
}
