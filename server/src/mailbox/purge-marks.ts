// Which of the messages marked for deletion are to go without a copy in $trash.
import type { Mailbox } from './mailbox.ts';
import type { Slot } from './table.ts';

const marks = new WeakMap<Mailbox, Set<Slot>>();

export function setSkipsTrash(mailbox: Mailbox, slots: Iterable<Slot>, on: boolean): void {
  const marked = marks.get(mailbox) ?? new Set();
  marks.set(mailbox, marked);
  for (const slot of slots) marked[on ? 'add' : 'delete'](slot);
}

export const skipsTrash = (mailbox: Mailbox, slot: Slot): boolean => marks.get(mailbox)?.has(slot) ?? false;
