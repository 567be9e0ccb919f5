// A large mailbox opens on a sample of its cache. The rest is checked before it is shown or searched.
import type { Mailbox } from '../mailbox/mailbox.ts';
import type { Refresh } from '../mailbox/requests.ts';
import type { Slot } from '../mailbox/table.ts';
import type { IndexView } from '../views/index/index-view.ts';
import type { SessionServices } from './context.ts';
import { loadFunctions } from './load.ts';
import { waitingFor } from './waiting.ts';

/** An edited message comes back in another slot, and is known by its Message-ID. */
function successorsIn({ table }: Mailbox, { added, removed }: Refresh): Map<Slot, Slot> {
  const byId = new Map(added.map((slot) => [table.idHash(slot), slot]));
  byId.delete(0);
  const successors = new Map<Slot, Slot>();
  for (const old of removed) {
    const slot = byId.get(table.idHash(old));
    if (slot !== undefined) successors.set(old, slot);
  }
  return successors;
}

async function mend(session: SessionServices, index: IndexView): Promise<void> {
  const { mailbox, listing } = index;
  const change = await waitingFor(session, `Reading ${index.title}`, (task) => mailbox.refresh(task));
  // A successor would stay within a limit that it may no longer match.
  const successors = change && !listing.limitPattern ? successorsIn(mailbox, change) : undefined;
  const { showChanges } = await loadFunctions();
  await index.withoutRevealing(() => showChanges(session, index, successors));
  await index.settle();
}

/** Afterwards the index may have other rows at these positions. */
export async function confirmRows(
  session: SessionServices,
  index: IndexView,
  start: number,
  end: number,
): Promise<void> {
  const { doubts } = index.mailbox;
  if (doubts && !(await doubts.checkRows(index.slotsBetween(start, end)))) await mend(session, index);
}

export async function confirmForPattern(session: SessionServices, index: IndexView): Promise<void> {
  const { doubts } = index.mailbox;
  if (!doubts) return;
  const isRight = await waitingFor(session, `Checking ${index.title}`, (task) => doubts.checkForPattern(task));
  if (!isRight) await mend(session, index);
}
