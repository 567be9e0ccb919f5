import type { Slot } from '../mailbox/table.ts';
import type { IndexView } from '../views/index/index-view.ts';
import { MessageView } from '../views/pager/message-view.ts';
import type { SessionServices } from './context.ts';
import { showChanges } from './syncing.ts';

/** Stores other bytes for messages. The limit, the selection and the pager pass from each to its successor. */
export async function replaceMessages(
  session: SessionServices,
  index: IndexView,
  edits: { slot: Slot; bytes: Uint8Array }[],
): Promise<void> {
  const { listing, mailbox, selected } = index;
  const shown = edits.map(({ slot }) => listing.visibleSlot(slot) !== undefined);
  const collapsed = edits.map(({ slot }) => listing.isCollapsed(slot));
  const slots = await session
    .withProgress(`Writing ${index.title}`, () => mailbox.replace(edits))
    .catch(async (error) => {
      await showChanges(session, index);
      throw error;
    });
  const successorOf = (old: Slot) => slots[edits.findIndex(({ slot }) => slot === old)] ?? old;
  index.rearrange(() => {
    listing.rebuild();
    listing.extendLimit(slots.filter((_, place) => shown[place]));
    for (const slot of slots.filter((_, place) => collapsed[place])) listing.collapse(slot, true);
  });
  const row = selected === undefined ? undefined : listing.visibleSlot(successorOf(selected));
  if (row !== undefined) index.select(row);
  const pager = session.views.find(MessageView);
  if (!pager || mailbox.table.has(pager.slot)) return;
  const successor = successorOf(pager.slot);
  await (mailbox.table.has(successor) ? pager.show(successor) : session.views.close(pager));
}
