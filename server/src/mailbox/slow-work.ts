import type { Task } from '../system/task.ts';

export type WithProgress = <T>(title: string, work: (task: Task) => Promise<T>) => Promise<T>;

/** Work that ends sooner would only make a progress display flicker. */
const QUICK_MILLISECONDS = 150;

/** Starts `work` at once, and shows its progress only if it lasts. */
export async function showingIfSlow<T>(
  withProgress: WithProgress,
  title: string,
  work: (task: Task) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  let shown: Task | undefined;
  const result = work({ signal: stop.signal, progress: (done, total) => shown?.progress?.(done, total) });
  const isQuick = await new Promise<boolean>((resolve) => {
    const timer = setTimeout(resolve, QUICK_MILLISECONDS, false);
    const end = () => {
      clearTimeout(timer);
      resolve(true);
    };
    result.then(end, end);
  });
  if (isQuick) return result;
  return withProgress(title, (task) => {
    shown = task;
    task.signal?.addEventListener('abort', () => stop.abort(task.signal?.reason));
    return result;
  });
}
