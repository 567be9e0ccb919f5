import type { Slot } from '../mailbox/table.ts';
import type { IndexView } from '../views/index/index-view.ts';
import { MessageView } from '../views/pager/message-view.ts';
import type { SessionServices } from './context.ts';

/**
 * Rebuilds the index after messages came or went, and closes the pager if its message has gone. The limit, the
 * selection and the pager pass from each message that was stored anew to its successor.
 */
export async function showChanges(
  session: SessionServices,
  index: IndexView,
  successors: ReadonlyMap<Slot, Slot> = new Map(),
): Promise<void> {
  const { listing, mailbox, selected } = index;
  const successorsOf = (chosen: (old: Slot) => boolean) =>
    [...successors].filter(([old]) => chosen(old)).map(([, slot]) => slot);
  const shown = successorsOf((old) => listing.visibleSlot(old) !== undefined);
  const collapsed = successorsOf((old) => listing.isCollapsed(old));
  index.rearrange(() => {
    listing.rebuild();
    listing.extendLimit(shown);
    for (const slot of collapsed) listing.collapse(slot, true);
  });
  const heir = selected === undefined ? undefined : successors.get(selected);
  const row = heir === undefined ? undefined : listing.visibleSlot(heir);
  if (row !== undefined) index.select(row);
  const pager = session.views.find(MessageView);
  if (!pager || mailbox.table.has(pager.slot)) return;
  const successor = successors.get(pager.slot) ?? pager.slot;
  await (mailbox.table.has(successor) ? pager.show(successor) : session.views.close(pager));
}
