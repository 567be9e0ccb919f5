import type { Config } from '../../muttrc/config.ts';
import { sortPlanOf } from '../sort.ts';
import { flatOrder, type SortSource, threadOrderings } from '../sort-keys.ts';
import type { MessageTable, Slot } from '../table.ts';
import { arrange } from './arrange.ts';
import { Forest, follow, NONE, type Node, nodesWhere } from './forest.ts';
import { linkByReferences } from './references.ts';
import { linkBySubject } from './subjects.ts';
import { Threads } from './threads.ts';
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

/** A mailbox at one moment, threaded and sorted. Without threads, each message is a thread of its own. */
export class Layout {
  readonly settings: ReturnType<typeof layoutSettingsOf>;
  readonly threads: Threads;
  /** The messages from the top of the index down, before limiting and collapsing. */
  readonly sequence: Int32Array;
  /** Each message's place in `sequence`. */
  readonly places: Int32Array;
  private readonly slots: readonly Slot[];
  private readonly nodes: Int32Array;
  private readonly table: MessageTable;
  private knownTopics?: Topics;

  constructor(table: MessageTable, slots: readonly Slot[], config: Config, score: (slot: Slot) => number) {
    this.table = table;
    this.slots = slots.slice();
    this.settings = layoutSettingsOf(config);
    this.nodes = new Int32Array(table.length).fill(NONE);
    for (let node = 0; node < slots.length; node++) this.nodes[this.slotOf(node)] = node;

    const { threaded, upward, primary, secondary } = this.settings;
    const source: SortSource = { config, table, slots, score, topics: () => this.topics() };
    const forest = threaded ? this.link() : new Forest(slots.length);
    const order = threaded
      ? arrange(forest, ...threadOrderings(source, primary, secondary))
      : flatOrder(source, primary, secondary);
    this.threads = new Threads(forest, order);
    this.sequence = nodesWhere(order, (node) => forest.isMessage(node));
    if (upward) this.sequence.reverse();
    this.places = new Int32Array(slots.length);
    for (let place = 0; place < slots.length; place++) this.places[follow(this.sequence, place)] = place;
  }

  private link() {
    const { joinDuplicates, strict, repliesOnly, byReceived } = this.settings;
    const linked = linkByReferences(this.table, this.slots, joinDuplicates);
    if (!strict) {
      const times = this.slots.map((slot) => (byReceived ? this.table.received(slot) : this.table.date(slot)));
      linkBySubject(linked, this.topics(), new Float64Array(times), repliesOnly);
    }
    return linked.forest;
  }

  topics(): Topics {
    const subjectOf = (node: Node) => this.table.subject(this.slotOf(node));
    this.knownTopics ??= new Topics(this.slots.length, subjectOf, this.settings.replyPrefix);
    return this.knownTopics;
  }

  /** `NONE` for a message that came or went since. */
  nodeOf(slot: Slot): Node {
    return follow(this.nodes, slot);
  }

  slotOf(message: Node): Slot {
    return this.slots[message] ?? NONE;
  }

  /** The top of a message's thread, which may be a missing message. */
  topOf(slot: Slot): Node {
    return this.threads.forest.rootOf(this.nodeOf(slot));
  }
}
