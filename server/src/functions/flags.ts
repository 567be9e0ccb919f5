import type { Slot } from '../mailbox/table.ts';
import { Flag } from '../stores/flags.ts';
import type { IndexView } from '../views/index/index-view.ts';
import type { Context } from './context.ts';
import { mailFunctions } from './table.ts';
import { resolve, targets } from './targets.ts';

function toggle(index: IndexView, slots: Slot[], flag: number): void {
  const having = new Set(slots.filter((slot) => index.has(slot, flag)));
  const lacking = slots.filter((slot) => !having.has(slot));
  index.mailbox.setFlag(having, flag, false);
  index.mailbox.setFlag(lacking, flag);
}

function markNew(index: IndexView, slots: Slot[]): void {
  index.mailbox.setFlag(slots, Flag.Seen, false);
  index.mailbox.setFlag(slots, Flag.Old, false);
}

/** A function that changes its target messages and then moves on. */
function changing(change: (index: IndexView, slots: Slot[]) => void, skipped?: number) {
  return (context: Context, index: IndexView) => {
    change(index, targets(context, index));
    return resolve(context, index, skipped);
  };
}

export const flagFunctions = mailFunctions({
  'delete-message': changing((index, slots) => index.mailbox.setFlag(slots, Flag.Deleted)),
  'undelete-message': changing((index, slots) => index.mailbox.setFlag(slots, Flag.Deleted, false), 0),
  'flag-message': changing((index, slots) => toggle(index, slots, Flag.Flagged)),
  'mark-as-new': changing(markNew),
  'toggle-new': changing((index, slots) => {
    const wereNew = new Set(slots.filter((slot) => !index.has(slot, Flag.Seen | Flag.Old)));
    markNew(
      index,
      slots.filter((slot) => !wereNew.has(slot)),
    );
    index.mailbox.setFlag(wereNew, Flag.Seen);
  }),
});
