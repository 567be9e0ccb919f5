// Threading by subject: a thread with no parent goes under the latest earlier message that raised its topic.
import { endOfChain, type Forest, follow, Link, messageParents, NONE, type Node, preorder } from './forest.ts';
import type { Linked } from './references.ts';
import { NO_TOPIC, type Topics } from './topics.ts';

/** How many of a thread's own messages are passed over in the search for its parent. */
const MAX_OWN_CANDIDATES = 1000;

/** The messages that can take in a thread, ordered by topic, then time, then place in the mailbox. */
class Candidates {
  private readonly nodes: Node[] = [];
  private readonly placeOf: Int32Array;
  /** Leads from a withdrawn place to the nearest earlier one that still stands. Place 0 is never withdrawn. */
  private readonly earlier: Int32Array;
  private readonly topics: Topics;
  private readonly times: Float64Array;

  constructor(topics: Topics, times: Float64Array, nearest: Int32Array, wanted: Set<number>) {
    this.topics = topics;
    this.times = times;
    for (let node = 0; node < times.length; node++) {
      if (topics.changes(node, follow(nearest, node)) && wanted.has(topics.of(node))) this.nodes.push(node);
    }
    this.nodes.sort((a, b) => this.compare(a, topics.of(b), times[b] ?? 0)).unshift(NONE);
    this.placeOf = new Int32Array(times.length);
    this.earlier = new Int32Array(this.nodes.length).fill(NONE);
    for (let place = 1; place < this.nodes.length; place++) this.placeOf[this.nodes[place] ?? 0] = place;
  }

  private compare(node: Node, topic: number, time: number) {
    return this.topics.of(node) - topic || (this.times[node] ?? 0) - time;
  }

  withdraw(node: Node) {
    const place = follow(this.placeOf, node);
    if (place > 0 && this.earlier[place] === NONE) this.earlier[place] = place - 1;
  }

  /** The latest on the topic, not after `time`, that lies outside the thread under `root`. */
  latest(topic: number, time: number, forest: Forest, root: Node): Node {
    let low = 1;
    for (let high = this.nodes.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.compare(this.nodes[middle] ?? NONE, topic, time) > 0) high = middle;
      else low = middle + 1;
    }
    for (let passed = 0, place = low; passed < MAX_OWN_CANDIDATES; passed++) {
      place = endOfChain(this.earlier, place - 1);
      const node = this.nodes[place] ?? NONE;
      if (node === NONE || this.topics.of(node) !== topic) break;
      if (forest.rootOf(node) !== root) return node;
    }
    return NONE;
  }
}

/** By root, the messages that have no message above them. A root that is a message is left out unless it `seeks`. */
function leadersByRoot(forest: Forest, seeks: (node: Node) => boolean) {
  const nearest = messageParents(forest, preorder(forest));
  const leaders = new Map<Node, Node[]>();
  for (let message = 0; message < forest.messages; message++) {
    if (nearest[message] !== NONE) continue;
    const root = forest.rootOf(message);
    if (root === message && !seeks(message)) continue;
    if (!leaders.get(root)?.push(message)) leaders.set(root, [message]);
  }
  return { leaders, nearest };
}

/** With `repliesOnly` ($sort_re), a thread moves only on the strength of a subject that has a reply prefix. */
export function linkBySubject({ forest, tops }: Linked, topics: Topics, times: Float64Array, repliesOnly: boolean) {
  const seeks = (node: Node) => topics.of(node) !== NO_TOPIC && (!repliesOnly || topics.isReply(node));
  const { leaders, nearest } = leadersByRoot(forest, seeks);
  const wanted = new Set([...leaders.values()].flat().map((node) => topics.of(node)));
  const candidates = new Candidates(topics, times, nearest, wanted);
  const timeOf = (node: Node) => times[node] ?? -Infinity;
  // A message that is taken in hands on the threads that it took in, so that they end up as its siblings.
  const heirs = new Int32Array(forest.messages).fill(NONE);
  const moved: Node[] = [];

  for (const root of tops.toReversed()) {
    const first = leaders.get(root);
    if (!first) continue;
    const time = first.reduce((earliest, node) => Math.min(earliest, timeOf(node)), Infinity);
    let parent = NONE;
    for (const node of first) {
      const found = seeks(node) ? candidates.latest(topics.of(node), time, forest, root) : NONE;
      if (timeOf(found) > timeOf(parent)) parent = found;
    }
    if (parent === NONE) continue;
    forest.attach(root, parent, Link.Subject);
    moved.push(root);
    for (const node of first) {
      if (!topics.same(node, parent)) continue;
      candidates.withdraw(node);
      heirs[node] = parent;
    }
  }
  for (const root of moved) forest.parent[root] = endOfChain(heirs, follow(forest.parent, root));
}
