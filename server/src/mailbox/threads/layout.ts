import type { Config } from '../../muttrc/config.ts';
import { sortPlanOf } from '../sort.ts';
import { flatOrder, isLasting, type SortSource, threadOrderings } from '../sort-keys.ts';
import type { MessageTable, Slot } from '../table.ts';
import { arrange } from './arrange.ts';
import { Forest, follow, NONE, type Node, nodesWhere } from './forest.ts';
import type { LayoutRecord } from './layout-record.ts';
import { type Links, relink, type Succession, unlinked } from './links.ts';
import { outlineOf, Threads } from './threads.ts';
import { Topics } from './topics.ts';

/** Every setting that decides the order of the index, apart from scores. */
export function layoutSettingsOf(config: Config) {
  return {
    ...sortPlanOf(config),
    replyPrefix: config.regex('reply_regexp'),
    joinDuplicates: config.get('duplicate_threads'),
    reverseAlias: config.get('reverse_alias'),
    strict: config.get('strict_threads'),
    repliesOnly: config.get('sort_re'),
    byReceived: config.get('thread_received'),
  };
}
type Settings = ReturnType<typeof layoutSettingsOf>;

function keysOf(table: MessageTable, settings: Settings): LayoutRecord['keys'] {
  if (table.hasEdits) return {};
  const { upward, primary, secondary, reverseAlias, replyPrefix, ...linking } = settings;
  const links = JSON.stringify([linking, replyPrefix?.source, table.decodingKey]);
  const lasts = isLasting(primary, reverseAlias) && isLasting(secondary, reverseAlias);
  return lasts ? { links, order: JSON.stringify([links, upward, primary, secondary]) } : { links };
}

const linksOf = ({ arrays }: LayoutRecord): Links => ({
  forest: Forest.restored(arrays.slots.length, arrays.parent, arrays.link),
  topics: new Topics(arrays.topics, arrays.replies),
  families: arrays.families,
});

function successionOf(before: Int32Array, nodes: Int32Array, messages: number): Succession {
  const earlier = new Int32Array(messages).fill(NONE);
  const later = new Int32Array(before.length);
  for (let old = 0; old < before.length; old++) {
    const message = follow(nodes, follow(before, old));
    later[old] = message;
    if (message !== NONE) earlier[message] = old;
  }
  const arrived: Node[] = [];
  for (let at = earlier.indexOf(NONE); at >= 0; at = earlier.indexOf(NONE, at + 1)) arrived.push(at);
  return { earlier, later, arrived };
}

/** Every node once, those `carried` over first and in their old order. Sorting that takes one comparison for most. */
function nearlySorted(size: number, oldOrder: Int32Array, carried: Int32Array): Node[] {
  const nodes: Node[] = [];
  const listed = new Uint8Array(size);
  for (let at = 0; at < oldOrder.length; at++) {
    const node = follow(carried, follow(oldOrder, at));
    if (node === NONE) continue;
    nodes.push(node);
    listed[node] = 1;
  }
  for (let node = listed.indexOf(0); node >= 0; node = listed.indexOf(0, node + 1)) nodes.push(node);
  return nodes;
}

function recordOf(source: SortSource, settings: Settings, keys: LayoutRecord['keys'], before?: LayoutRecord) {
  const { table, slots } = source;
  const { threaded, upward, primary, secondary } = settings;
  const nodes = new Int32Array(table.length).fill(NONE);
  for (let node = 0; node < slots.length; node++) nodes[slots[node] ?? 0] = node;
  const none = new Int32Array(0);
  const succession = successionOf(before?.arrays.slots ?? none, nodes, slots.length);
  const { links, carried } = threaded
    ? relink(table, slots, settings, before ? linksOf(before) : unlinked(0), succession)
    : { links: unlinked(slots.length), carried: succession.later };
  const { forest, topics, families } = links;
  const unsorted = nearlySorted(forest.size, before?.arrays.order ?? none, carried);
  const order = threaded
    ? arrange(forest, unsorted, ...threadOrderings(source, primary, secondary))
    : flatOrder(source, unsorted, primary, secondary);
  const sequence = nodesWhere(order, (node) => forest.isMessage(node));
  if (upward) sequence.reverse();
  const places = new Int32Array(slots.length);
  for (let place = 0; place < slots.length; place++) places[follow(sequence, place)] = place;
  const arrays = {
    topics: topics.hashes,
    replies: topics.replies,
    slots: new Int32Array(slots),
    nodes,
    parent: forest.parent.subarray(0, forest.size),
    link: forest.link.subarray(0, forest.size),
    families,
    ...outlineOf(forest, order),
    sequence,
    places,
  };
  return { keys, arrays };
}

const bytesOf = (array: Int32Array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** A mailbox at one moment, threaded and sorted. Without threads, each message is a thread of its own. */
export class Layout {
  readonly settings: Settings;
  readonly record: LayoutRecord;
  readonly threads: Threads;
  /** Empty without threads. */
  readonly topics: Topics;
  /** The messages from the top of the index down, before limiting and collapsing. */
  readonly sequence: Int32Array;
  /** Each message's place in `sequence`. */
  readonly places: Int32Array;

  /** `earlier`, a record of this table at any moment and under any settings, saves work and changes no result. */
  constructor(source: SortSource, earlier?: LayoutRecord) {
    this.settings = layoutSettingsOf(source.config);
    const keys = keysOf(source.table, this.settings);
    const before = keys.links && earlier?.keys.links === keys.links ? earlier : undefined;
    const holds =
      keys.order &&
      before?.keys.order === keys.order &&
      bytesOf(before.arrays.slots).equals(bytesOf(new Int32Array(source.slots)));
    this.record = holds ? before : recordOf(source, this.settings, keys, before);
    const { forest, topics } = linksOf(this.record);
    this.threads = new Threads(forest, this.record.arrays);
    this.topics = topics;
    this.sequence = this.record.arrays.sequence;
    this.places = this.record.arrays.places;
  }

  /** `NONE` for a message that came or went since. */
  nodeOf(slot: Slot): Node {
    return follow(this.record.arrays.nodes, slot);
  }

  slotOf(message: Node): Slot {
    return follow(this.record.arrays.slots, message);
  }

  /** The top of a message's thread, which may be a missing message. */
  topOf(slot: Slot): Node {
    return this.threads.forest.rootOf(this.nodeOf(slot));
  }
}
