// What happens when the editor, rather than a key, closes a view or the session.
import type { SessionServices } from '../functions/context.ts';
import { IndexView } from '../views/index/index-view.ts';
import type { View } from '../views/view.ts';

/** Keeps changes to flags and headers, and purges nothing (safety rule 2). */
export async function leave(session: SessionServices): Promise<void> {
  const index = session.views.find(IndexView);
  try {
    if (index?.mailbox.changed && !index.mailbox.readOnly) await index.mailbox.sync({ purge: false });
  } catch (error) {
    if (index) session.views.show(index);
    throw error;
  }
  await session.drafts.leave();
  await session.views.closeAll();
}

export async function closeView(session: SessionServices, view: View): Promise<void> {
  if (view instanceof IndexView) return leave(session);
  await session.views.close(view);
  if (session.drafts.viewing(view)) session.say('The draft is kept. The function background-compose-menu lists it.');
}
