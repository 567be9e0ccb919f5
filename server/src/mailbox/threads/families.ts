// A family is a set of messages tied by a Message-ID that they have or name, or by a topic. Threading one family never
// looks at another, so a change to the mailbox needs only the families that it touches threaded again.
// Ids and topics share one space of hashes, in which 0 is none. A clash would only make a family larger than it need be.
import { IdIndex } from '../../system/id-index.ts';
import { firstWhere } from '../../system/bisect.ts';
import type { Ancestry, Slot } from '../table.ts';
import { endOfChain, follow, NONE, type Node } from './forest.ts';

export interface Ties {
  ancestry: Ancestry;
  /** By slot. Absent under $strict_threads, where subjects tie nothing. */
  topics: Float64Array | undefined;
}

/** Visits the ties of a slot. */
function forEachTie({ ancestry, topics }: Ties, slot: Slot, visit: (tie: number) => void): void {
  const { ids, hashes, starts, lengths } = ancestry;
  const start = starts[slot] ?? 0;
  for (const tie of [ids[slot], topics?.[slot], ...hashes.subarray(start, start + (lengths[slot] ?? 0))])
    if (tie) visit(tie);
}

/** For each of `slots`, the place among them of the next in a ring of its family. */
export function relativesOf(ties: Ties | undefined, slots: Int32Array): Int32Array {
  const ring = new Int32Array(slots.length);
  for (let message = 0; message < ring.length; message++) ring[message] = message;
  if (!ties) return ring;
  const chain = new Int32Array(slots.length).fill(NONE);
  const holders = new IdIndex(1.25 * slots.length);
  const join = (message: Node, holder: Node) => {
    const own = endOfChain(chain, message);
    const other = endOfChain(chain, holder);
    if (own === other) return;
    chain[own] = other;
    // Two rings become one when they trade a link.
    const next = follow(ring, own);
    ring[own] = follow(ring, other);
    ring[other] = next;
  };
  const tie = (message: Node, hashes: Float64Array, start: number, end: number) => {
    for (let at = start; at < end; at++) {
      const holder = hashes[at] ? holders.claim(hashes[at] ?? 0, message) : NONE;
      if (holder !== NONE) join(message, holder);
    }
  };
  const { ids, hashes, starts, lengths } = ties.ancestry;
  for (let message = 0; message < slots.length; message++) {
    const slot = follow(slots, message);
    const start = (starts[slot] ?? 0) | 0;
    tie(message, ids, slot, slot + 1);
    if (ties.topics) tie(message, ties.topics, slot, slot + 1);
    tie(message, hashes, start, start + ((lengths[slot] ?? 0) | 0));
  }
  return ring;
}

const SIEVE_SHIFT = 15;

/** Whole numbers are far cheaper than doubles until V8 has compiled a loop, and half a hash will do for a sieve. */
const halvesOf = ({ buffer, byteOffset, length }: Float64Array) => new Int32Array(buffer, byteOffset, 2 * length);

/** The places of the hashes that may be wanted. It looks at every tie in the mailbox, so it does nothing else. */
function sifted(halves: Int32Array, sieve: Uint8Array): number[] {
  const places: number[] = [];
  for (let at = 0; at < halves.length; at += 2) if (sieve[(halves[at] ?? 0) >>> SIEVE_SHIFT]) places.push(at / 2);
  return places;
}

/** The last slot whose ancestors start at or before `place`. Those of stored mail lie in the order of its slots. */
function ownerOf(starts: Float64Array, place: number): Slot {
  return firstWhere(0, starts.length, (slot) => (starts[slot] ?? 0) > place) - 1;
}

/** The slots that share a tie with one of the `newcomers`, those of messages that have gone too. */
export function tiedTo(ties: Ties, newcomers: readonly Slot[]): Slot[] {
  if (newcomers.length === 0) return [];
  const { ids, hashes, starts } = ties.ancestry;
  const wanted = new Set<number>();
  const sieve = new Uint8Array(2 ** (32 - SIEVE_SHIFT));
  for (const slot of newcomers) forEachTie(ties, slot, (tie) => wanted.add(tie));
  halvesOf(new Float64Array(wanted)).forEach((half, at) => at % 2 || (sieve[half >>> SIEVE_SHIFT] = 1));
  const placesIn = (all: Float64Array) => sifted(halvesOf(all), sieve).filter((place) => wanted.has(all[place] ?? 0));
  return [
    ...placesIn(ids),
    ...(ties.topics ? placesIn(ties.topics) : []),
    ...placesIn(hashes).map((place) => ownerOf(starts, place)),
  ];
}
