import { showingIfSlow } from '../mailbox/slow-work.ts';
import type { Task } from '../system/task.ts';
import type { SessionServices } from './context.ts';

/** For work that is quick unless it has to ask a server, or read a large mailbox. */
export function waitingFor<T>(session: SessionServices, title: string, work: (task: Task) => Promise<T>): Promise<T> {
  return showingIfSlow((text, slow) => session.withProgress(text, slow), title, work);
}
