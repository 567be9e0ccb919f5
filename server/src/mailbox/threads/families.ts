// A family is a set of messages tied by a Message-ID that they have or name, or by a topic. Threading one family never
// looks at another, so a change to the mailbox needs only the families that it touches threaded again.
import type { MessageTable, Slot } from '../table.ts';
import { endOfChain, follow, NONE, type Node } from './forest.ts';
import { IdIndex } from './id-index.ts';
import type { Topics } from './topics.ts';

export interface Relatives {
  table: MessageTable;
  slots: readonly Slot[];
  /** Absent under $strict_threads, where subjects tie nothing. */
  topics: Topics | undefined;
}

/** Ids and topics share one space of hashes. A clash would only make a family larger than it need be. */
function forEachTie({ table, slots, topics }: Relatives, message: Node, visit: (tie: number, message: Node) => void) {
  const slot = slots[message] ?? NONE;
  const id = table.idHash(slot);
  const topic = topics?.of(message);
  if (id) visit(id, message);
  if (topic) visit(topic, message);
  table.forEachAncestor(slot, visit, message);
}

/** For each message, the one that stands for its family. */
export function familiesOf(relatives: Relatives): Int32Array {
  const { length } = relatives.slots;
  const chain = new Int32Array(length).fill(NONE);
  const holders = new IdIndex(length);
  const join = (tie: number, message: Node) => {
    const holder = holders.get(tie);
    if (holder === NONE) return holders.set(tie, message);
    const own = endOfChain(chain, message);
    const other = endOfChain(chain, holder);
    if (own !== other) chain[own] = other;
  };
  for (let message = 0; message < length; message++) forEachTie(relatives, message, join);
  const families = new Int32Array(length);
  for (let message = 0; message < length; message++) families[message] = endOfChain(chain, message);
  return families;
}

/**
 * Marks the earlier families that lost a member, gained one, or whose members changed places among themselves.
 * `earlier` leads from each message to its number in `families`, and `later` leads back.
 */
export function disturbedFamilies(
  relatives: Relatives,
  families: Int32Array,
  { earlier, later, arrived }: { earlier: Int32Array; later: Int32Array; arrived: readonly Node[] },
): Uint8Array {
  const disturbed = new Uint8Array(families.length);
  const lastPlace = new Int32Array(families.length);
  for (let old = 0; old < families.length; old++) {
    const family = follow(families, old);
    const place = follow(later, old);
    if (place < follow(lastPlace, family)) disturbed[family] = 1;
    else lastPlace[family] = place;
  }
  if (arrived.length === 0) return disturbed;

  const ties = new IdIndex(8 * arrived.length);
  const note = (tie: number, message: Node) => ties.set(tie, message);
  for (const message of arrived) forEachTie(relatives, message, note);
  const check = (tie: number, message: Node) => {
    if (ties.get(tie) !== NONE) disturbed[follow(families, follow(earlier, message))] = 1;
  };
  for (let message = 0; message < earlier.length; message++) {
    if (earlier[message] !== NONE) forEachTie(relatives, message, check);
  }
  return disturbed;
}
