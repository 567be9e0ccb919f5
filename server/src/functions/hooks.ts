// Runs the hooks whose argument is a muttrc command.
import { hookMatches, hookMatchesPath } from '../mailbox/hooks.ts';
import type { Slot } from '../mailbox/table.ts';
import { runHooks } from '../muttrc/run-hooks.ts';
import type { IndexView } from '../views/index/index-view.ts';
import type { SessionServices } from './context.ts';

/** Call this before the mailbox at the expanded `path` is read. */
export function runFolderHooks(session: SessionServices, path: string): Promise<void> {
  return runHooks(session.config, session, 'folder-hook', (hook) => hookMatchesPath(hook, path));
}

/** Call this before a message is shown or decoded. */
export function runMessageHooks(session: SessionServices, index: IndexView, slot: Slot): Promise<void> {
  return runHooks(session.config, session, 'message-hook', (hook) => hookMatches(hook, slot, index));
}

export function runSessionHooks(
  session: SessionServices,
  kind: 'startup-hook' | 'shutdown-hook' | 'timeout-hook',
): Promise<void> {
  return runHooks(session.config, session, kind);
}
