// Adds mail to a mailbox that need not be open, nor exist.
import type { Config } from '../muttrc/config.ts';
import { createMailbox, isVacant } from '../stores/create.ts';
import { kindAt } from '../stores/detect.ts';
import { openStore } from '../stores/open-store.ts';
import { emptySnapshot, type NewMessages } from '../stores/store.ts';
import type { Task } from '../system/task.ts';
import { explained } from './explained.ts';

export { detectKind } from '../stores/detect.ts';

/** False when `deliver` would create the mailbox. A file that is no mailbox exists, and `deliver` refuses it. */
export async function mailboxExists(path: string, _config?: Config): Promise<boolean> {
  return !(await isVacant(path));
}

/** Resolves once every message is safely on disk. After a failure some of them may be there, each whole. */
export async function deliver(
  path: string,
  messages: NewMessages,
  { config, task }: { config: Config; task?: Task },
): Promise<void> {
  try {
    if (await isVacant(path)) await createMailbox(path, config);
    const store = await openStore(path, await kindAt(path, config), {
      config,
      keptHeaders: [],
      snapshot: emptySnapshot(),
    });
    try {
      await store.append(messages, task);
    } finally {
      await store.close?.();
    }
  } catch (error) {
    throw explained(error, `Cannot add to ${path}`, task);
  }
}
