// Changes to the headers of stored messages: labels and the links between threads.
import type { Slot } from '../mailbox/table.ts';
import { encodeHeaderText, withHeader, withoutHeaders } from '../message/edit-headers.ts';
import { Flag } from '../stores/flags.ts';
import { UserError } from '../system/user-error.ts';
import type { IndexView } from '../views/index/index-view.ts';
import type { Context } from './context.ts';
import { replaceMessages } from './replace-messages.ts';
import { checkWritable, messageCount } from './syncing.ts';
import { mailFunctions } from './table.ts';
import { actsOnMany, targets } from './targets.ts';

type Change = (bytes: Buffer, slot: Slot) => Buffer;

/** Returns how many of the messages came out different. */
async function rewrite({ session }: Context, index: IndexView, slots: Slot[], change: Change): Promise<number> {
  const edits: { slot: Slot; bytes: Buffer }[] = [];
  await session.withProgress(`Changing ${messageCount(slots.length)}`, async (task) => {
    for (const [done, slot] of slots.entries()) {
      task.signal?.throwIfAborted();
      task.progress?.(done, slots.length);
      const before = await index.mailbox.read(slot);
      const bytes = change(before, slot);
      if (!bytes.equals(before)) edits.push({ slot, bytes });
    }
  });
  if (edits.length > 0) await replaceMessages(session, index, edits);
  return edits.length;
}

async function editLabel(context: Context, index: IndexView): Promise<void> {
  const { session } = context;
  const { table } = index.mailbox;
  checkWritable(index, 'change');
  const slots = targets(context, index);
  const initial = actsOnMany(context, index) ? '' : table.envelope(index.current).label;
  const label = (await session.ask.text('Label: ', 'other', initial)).trim();
  const differing = slots.filter((slot) => table.envelope(slot).label !== label);
  const value = label ? encodeHeaderText(label) : undefined;
  const changed = await rewrite(context, index, differing, (bytes) => withHeader(bytes, 'X-Label', value));
  session.say(changed ? `Changed the label of ${messageCount(changed)}.` : 'No label was changed.');
}

function checkThreads(index: IndexView): void {
  checkWritable(index, 'change');
  if (!index.listing.threaded) throw new UserError('The index is not sorted by threads.');
}

/**
 * Gives each of `tops` a new parent, or none. Their replies forget the ancestors above them, since those references
 * would pull the old thread together again.
 */
function reparent(context: Context, index: IndexView, tops: Slot[], parentId?: string): Promise<number> {
  const { listing, mailbox } = index;
  const isTop = new Set(tops);
  const topAbove = (reply: Slot) => {
    let slot: Slot | undefined = reply;
    while (slot !== undefined && !isTop.has(slot)) slot = listing.parentOf(slot);
    return slot ?? reply;
  };
  const slots = [...new Set(tops.flatMap((top) => listing.subthreadOf(top)))];
  return rewrite(context, index, slots, (bytes, slot) => {
    if (isTop.has(slot)) return withHeader(withoutHeaders(bytes, 'References'), 'In-Reply-To', parentId);
    const top = mailbox.table.envelope(topAbove(slot));
    const former = new Set([...top.references, ...top.inReplyTo]);
    const { references } = mailbox.table.envelope(slot);
    const kept = references.slice(Math.max(references.indexOf(top.messageId), 0)).filter((id) => !former.has(id));
    if (kept.length === references.length) return bytes;
    return withHeader(bytes, 'References', kept.length > 0 ? kept.join('\n') : undefined);
  });
}

async function breakThread(context: Context, index: IndexView): Promise<void> {
  checkThreads(index);
  const linked = targets(context, index).filter((slot) => {
    const { references, inReplyTo } = index.mailbox.table.envelope(slot);
    return references.length + inReplyTo.length > 0;
  });
  if (linked.length === 0) {
    const bySubject = index.listing.isLinkedBySubject(index.current);
    throw new UserError(
      bySubject ? 'Only its subject ties this message to the thread; see $strict_threads.' : 'This is not a reply.',
    );
  }
  await reparent(context, index, linked);
  context.session.say('The thread is broken.');
}

async function linkThreads(context: Context, index: IndexView): Promise<void> {
  checkThreads(index);
  const { mailbox, listing, current } = index;
  const { messageId } = mailbox.table.envelope(current);
  if (!messageId) throw new UserError('This message has no Message-ID for replies to refer to.');
  const tagged = mailbox.table.slots().filter((slot) => slot !== current && index.has(slot, Flag.Tagged));
  if (tagged.length === 0) throw new UserError('First tag the messages that are to become replies to this one.');
  for (let slot: Slot | undefined = current; slot !== undefined; slot = listing.parentOf(slot)) {
    if (tagged.includes(slot)) throw new UserError('A message cannot become a reply to one of its own replies.');
    if (listing.isLinkedBySubject(slot)) break;
  }
  await reparent(context, index, tagged, messageId);
  mailbox.setFlag(mailbox.table.slots(), Flag.Tagged, false);
  context.session.say(`Linked ${messageCount(tagged.length)} to this one.`);
}

export const rewritingFunctions = mailFunctions({
  'edit-label': editLabel,
  'break-thread': breakThread,
  'link-threads': linkThreads,
});
