// Who answers whom in a mailbox, worked out from the links of an earlier moment where those still hold.
import type { Regex } from '../../pattern/regex.ts';
import type { MessageTable, Slot } from '../table.ts';
import { disturbedFamilies, familiesOf } from './families.ts';
import { Forest, follow, NONE, type Node } from './forest.ts';
import { linkByReferences } from './references.ts';
import { linkBySubject } from './subjects.ts';
import { Topics } from './topics.ts';

export interface LinkSettings {
  replyPrefix: Regex | undefined;
  joinDuplicates: boolean;
  strict: boolean;
  repliesOnly: boolean;
  byReceived: boolean;
}

export interface Links {
  forest: Forest;
  topics: Topics;
  families: Int32Array;
}

/** How the messages of two moments correspond. `NONE` stands for one that came or went. */
export interface Succession {
  earlier: Int32Array;
  later: Int32Array;
  arrived: Node[];
}

export const unlinked = (messages: number): Links => ({
  forest: new Forest(messages),
  topics: new Topics(new Float64Array(0), new Uint8Array(0)),
  families: new Int32Array(0),
});

function linkAfresh(table: MessageTable, slots: readonly Slot[], topics: Topics, settings: LinkSettings): Links {
  const { joinDuplicates, strict, repliesOnly, byReceived } = settings;
  const linked = linkByReferences(table, slots, joinDuplicates);
  if (!strict) {
    const times = slots.map((slot) => (byReceived ? table.received(slot) : table.date(slot)));
    linkBySubject(linked, topics, new Float64Array(times), repliesOnly);
  }
  return { forest: linked.forest, topics, families: familiesOf({ table, slots, topics: strict ? undefined : topics }) };
}

/** Copies the families that are not `skipped`, renumbering messages by `placeOf`. */
function graft(target: Links, { forest, families }: Links, placeOf: Int32Array, skipped?: Uint8Array): Int32Array {
  const nodes = new Int32Array(forest.size).fill(NONE);
  for (let message = 0; message < forest.messages; message++) {
    const family = follow(families, message);
    if (skipped?.[family]) continue;
    const place = follow(placeOf, message);
    nodes[message] = place;
    target.families[place] = follow(placeOf, family);
    // A missing message always has a reply, so climbing from each message finds them all.
    for (let from = message, to = place; forest.parent[from] !== NONE; ) {
      const parent = follow(forest.parent, from);
      const known = follow(forest.isMessage(parent) ? placeOf : nodes, parent);
      const above = known === NONE ? target.forest.addMissing() : known;
      target.forest.attach(to, above, follow(forest.link, from));
      if (known !== NONE) break;
      nodes[parent] = above;
      from = parent;
      to = above;
    }
  }
  return nodes;
}

/** `carried` leads from each node of `before` to the same node now, where its family is undisturbed. */
export function relink(
  table: MessageTable,
  slots: readonly Slot[],
  settings: LinkSettings,
  before: Links,
  succession: Succession,
): { links: Links; carried: Int32Array } {
  const { earlier, later, arrived } = succession;
  const topics = before.topics.picked(earlier);
  topics.read(
    arrived,
    {
      hashOf: (message) => table.subjectHash(slots[message] ?? NONE),
      textOf: (message) => table.subject(slots[message] ?? NONE),
    },
    settings.replyPrefix,
  );
  if (arrived.length === slots.length) {
    return { links: linkAfresh(table, slots, topics, settings), carried: new Int32Array(0) };
  }
  const relatives = { table, slots, topics: settings.strict ? undefined : topics };
  const disturbed = disturbedFamilies(relatives, before.families, succession);
  const touched: Node[] = [];
  for (let message = 0; message < slots.length; message++) {
    const old = follow(earlier, message);
    if (old === NONE || disturbed[follow(before.families, old)]) touched.push(message);
  }
  const places = new Int32Array(touched);
  const touchedSlots = touched.map((message) => slots[message] ?? NONE);
  const links = { forest: new Forest(slots.length), topics, families: new Int32Array(slots.length) };
  const carried = graft(links, before, later, disturbed);
  graft(links, linkAfresh(table, touchedSlots, topics.picked(places), settings), places);
  return { links, carried };
}
