// Copies between two folders of one account, which the server makes by itself.
import type { Config } from '../muttrc/config.ts';
import { Flag } from '../stores/flags.ts';
import { imapJournal } from '../stores/imap/journal.ts';
import type { Task } from '../system/task.ts';
import type { Mailbox } from './mailbox.ts';
import { serverFolder, serverPlace } from './server-folders.ts';
import { onServer } from './server-messages.ts';
import type { Slot } from './table.ts';

/** Records what the server can copy, and answers with the rest: mail that differs from what the server holds. */
export async function copyOnServer(
  source: Mailbox,
  slots: readonly Slot[],
  target: string,
  { config, task }: { config: Config; task?: Task | undefined },
): Promise<readonly Slot[]> {
  const account = (await serverPlace(source.path, config))?.folders.account;
  const to = account && (await serverFolder(target, config, task));
  if (!account || to?.folders.account !== account) return slots;
  // A copy takes its flags from the server, so, as in mutt, those of the originals are written first.
  await source.storeFlags(slots);
  const held = await onServer(source, config, task);
  if (!held) return slots;
  const wanted = (slot: Slot) => source.table.flags(slot) & ~Flag.Deleted & held.storable;
  const same = new Set(slots.filter((slot) => held.uidOf(slot) && held.flagsOf(slot) === wanted(slot)));
  if (same.size > 0) {
    const { mailbox, uidValidity } = held;
    const uids = Array.from(same, held.uidOf);
    await imapJournal(account).record([
      { kind: 'copy', mailbox, uidValidity: Number(uidValidity), uids, target: to.name },
    ]);
  }
  return slots.filter((slot) => !same.has(slot));
}
