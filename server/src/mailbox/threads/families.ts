// A family is a set of messages tied by a Message-ID that they have or name, or by a topic. Threading one family never
// looks at another, so a change to the mailbox needs only the families that it touches threaded again.
// Ids and topics share one space of hashes, in which 0 is none. A clash would only make a family larger than it need be.
import type { Ancestry, Slot } from '../table.ts';
import { endOfChain, follow, NONE, type Node } from './forest.ts';
import { IdIndex } from './id-index.ts';

export interface Ties {
  ancestry: Ancestry;
  /** By slot. Absent under $strict_threads, where subjects tie nothing. */
  topics: Float64Array | undefined;
}

/** Visits the ties of each of `slots`, with its place among them. */
function forEachTie({ ancestry, topics }: Ties, slots: Int32Array, visit: (tie: number, place: number) => void) {
  const { ids, hashes, starts, lengths } = ancestry;
  for (let place = 0; place < slots.length; place++) {
    const slot = slots[place] ?? 0;
    const start = (starts[slot] ?? 0) | 0;
    const end = start + ((lengths[slot] ?? 0) | 0);
    // One call, so that the compiler takes `visit` in whole: the two steps before the ancestors are the id and topic.
    for (let at = start - 2; at < end; at++) {
      const tie = at >= start ? hashes[at] : at === start - 1 ? topics?.[slot] : ids[slot];
      if (tie) visit(tie, place);
    }
  }
}

/** For each of `slots`, the place among them of the next in a ring of its family. */
export function relativesOf(ties: Ties | undefined, slots: Int32Array): Int32Array {
  const ring = new Int32Array(slots.length);
  for (let message = 0; message < ring.length; message++) ring[message] = message;
  if (!ties) return ring;
  const chain = new Int32Array(slots.length).fill(NONE);
  const holders = new IdIndex(1.25 * slots.length);
  forEachTie(ties, slots, (tie: number, message: Node) => {
    const holder = holders.claim(tie, message);
    if (holder === NONE) return;
    const own = endOfChain(chain, message);
    const other = endOfChain(chain, holder);
    if (own === other) return;
    chain[own] = other;
    // Two rings become one when they trade a link.
    const next = follow(ring, own);
    ring[own] = follow(ring, other);
    ring[other] = next;
  });
  return ring;
}

/** Those of `slots` that share a tie with one of the `newcomers`. */
export function tiedTo(ties: Ties, slots: Int32Array, newcomers: readonly Slot[]): Set<Slot> {
  const found = new Set<Slot>();
  if (newcomers.length === 0) return found;
  const wanted = new IdIndex(32 * Math.min(newcomers.length, 1000));
  forEachTie(ties, new Int32Array(newcomers), (tie, place) => void wanted.claim(tie, place));
  forEachTie(ties, slots, (tie, place) => void (wanted.get(tie) !== NONE && found.add(follow(slots, place))));
  return found;
}
