// Where mail is to go, and whether to write there.
import { mailboxExists } from '../mailbox/deliver.ts';
import { mailboxPath } from '../mailbox/names.ts';
import { trashMailbox } from '../mailbox/special-mailboxes.ts';
import type { SessionServices } from './context.ts';
import { waitingFor } from './waiting.ts';

/** Where mail that is purged from `source` goes; '' for nowhere. */
export async function trashPath(session: SessionServices, source: string): Promise<string> {
  const { config } = session;
  const trash = await waitingFor(session, 'Looking for the trash', (task) => trashMailbox(config, source, task));
  return trash && mailboxPath(config, trash);
}

/** Asks as `$confirmcreate` says and, unless `quietAppend`, as `$confirmappend` says. */
export async function confirmTarget(
  session: SessionServices,
  path: string,
  { quietAppend = false } = {},
): Promise<boolean> {
  const { ask, config } = session;
  const name = config.prettyPath(path);
  if (await waitingFor(session, `Looking for ${name}`, (task) => mailboxExists(path, config, task))) {
    return quietAppend || !config.get('confirmappend') || ask.confirm(`Add to the mailbox ${name}?`, 'ask-yes');
  }
  return !config.get('confirmcreate') || ask.confirm(`Create the mailbox ${name}?`, 'ask-yes');
}
