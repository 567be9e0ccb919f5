// What the user has said about the parts of messages, while a mailbox is open.
import type { Mailbox } from './mailbox.ts';
import type { Slot } from './table.ts';

/** Parts go by their `id`. */
export interface PartMarks {
  deleted: Set<string>;
  /** Content-Type values from `edit-type`. As in mutt, they are never written. */
  retyped: Map<string, string>;
}

const marks = new WeakMap<Mailbox, Map<Slot, PartMarks>>();

export function partMarks(mailbox: Mailbox, slot: Slot): PartMarks {
  const bySlot = marks.get(mailbox) ?? new Map<Slot, PartMarks>();
  const found = bySlot.get(slot) ?? { deleted: new Set(), retyped: new Map() };
  marks.set(mailbox, bySlot.set(slot, found));
  return found;
}

/** For a message that was stored anew with the same parts. */
export function passPartMarks(mailbox: Mailbox, old: Slot, successor: Slot): void {
  const bySlot = marks.get(mailbox);
  const found = bySlot?.get(old);
  if (found) bySlot?.set(successor, found);
}

export function hasDeletedParts(mailbox: Mailbox, slot: Slot): boolean {
  return Boolean(marks.get(mailbox)?.get(slot)?.deleted.size);
}

export function slotsWithDeletedParts(mailbox: Mailbox): Slot[] {
  return [...(marks.get(mailbox)?.keys() ?? [])].filter(
    (slot) => mailbox.table.has(slot) && hasDeletedParts(mailbox, slot),
  );
}
