// Runs the hooks whose argument is a muttrc command.
import { hookMatches, hookMatchesPath } from '../mailbox/hooks.ts';
import type { Slot } from '../mailbox/table.ts';
import { formatProblem, runCommand } from '../muttrc/load.ts';
import type { Hook, HookKind } from '../muttrc/tables.ts';
import { UserError } from '../system/user-error.ts';
import type { IndexView } from '../views/index/index-view.ts';
import type { SessionServices } from './context.ts';

/** How many hooks the hooks of one event may add and still have run. This ends a hook that keeps making another. */
const maxAddedHooks = 1000;

/**
 * As in mutt, each hook is tested after the one before has run, a hook that another declares gets its turn, and the
 * first failure is shown and ends the round without stopping what the user was doing.
 */
async function runHooks(
  session: SessionServices,
  kind: HookKind,
  applies: (hook: Hook) => boolean | Promise<boolean> = () => true,
): Promise<void> {
  const { config } = session;
  const end = config.hooks.length + maxAddedHooks;
  const seen = new Set<string>();
  for (let position = 0; position < Math.min(end, config.hooks.length); position++) {
    const { hooks } = config;
    const hook = hooks[position];
    if (hook?.kind !== kind) continue;
    const key = [hook.negated, hook.match, hook.argument].join('\0');
    if (seen.has(key)) continue;
    seen.add(key);
    try {
      if (!(await applies(hook))) continue;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return session.warn(`${hook.place.file}:${hook.place.line}: ${kind}: ${error.message}`);
    }
    const { problems, output } = await runCommand(config, hook.argument, hook.place);
    if (output.length > 0) session.say(output.join('  '));
    const error = problems.find(({ severity }) => severity === 'error');
    if (error) return session.warn(formatProblem({ ...error, message: `${kind}: ${error.message}` }));
    // `unhook` made a new table, in which the positions differ.
    if (config.hooks !== hooks) position = -1;
  }
}

/** Call this before the mailbox at the expanded `path` is read. */
export function runFolderHooks(session: SessionServices, path: string): Promise<void> {
  return runHooks(session, 'folder-hook', (hook) => hookMatchesPath(hook, path));
}

/** Call this before a message is shown or decoded. */
export function runMessageHooks(session: SessionServices, index: IndexView, slot: Slot): Promise<void> {
  return runHooks(session, 'message-hook', (hook) => hookMatches(hook, slot, index));
}

export function runSessionHooks(
  session: SessionServices,
  kind: 'startup-hook' | 'shutdown-hook' | 'timeout-hook',
): Promise<void> {
  return runHooks(session, kind);
}
