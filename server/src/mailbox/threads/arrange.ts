import type { Ordering } from '../sort.ts';
import { type Forest, follow, NONE, type Node, preorder } from './forest.ts';

/**
 * For each node, the message that it sorts as: its own, or with `last-` the last in its subtree.
 * A missing message sorts as the first of its replies.
 */
function representatives(forest: Forest, parentsFirst: Int32Array, { compare, last }: Ordering) {
  const chosen = new Int32Array(forest.size).fill(NONE);
  for (let message = 0; message < forest.messages; message++) chosen[message] = message;
  for (let at = forest.size - 1; at >= 0; at--) {
    const node = follow(parentsFirst, at);
    const parent = follow(forest.parent, node);
    if (parent === NONE || (!last && forest.isMessage(parent))) continue;
    const offered = follow(chosen, node);
    const held = follow(chosen, parent);
    if (held === NONE || compare(offered, held) > 0 === last) chosen[parent] = offered;
  }
  return chosen;
}

/**
 * Every node in the order of the index, parents first: threads by `threads`, and replies by `replies`.
 * The nearer that `unsorted` is to that order, the quicker.
 */
export function arrange(forest: Forest, unsorted: readonly Node[], threads: Ordering, replies: Ordering): Int32Array {
  const parentsFirst = preorder(forest);
  const roots: Node[] = [];
  const children: Node[] = [];
  for (let at = 0; at < unsorted.length; at++) {
    const node = unsorted[at] ?? NONE;
    (forest.parent[node] === NONE ? roots : children).push(node);
  }
  const comparing = (ordering: Ordering) => {
    const chosen = representatives(forest, parentsFirst, ordering);
    const direction = ordering.reverse ? -1 : 1;
    return (a: Node, b: Node) => direction * ordering.compare(follow(chosen, a), follow(chosen, b));
  };
  const compareThreads = comparing(threads);
  roots.sort(compareThreads);
  const compareReplies = replies === threads ? compareThreads : comparing(replies);
  // Only siblings need an order, and most have theirs already.
  const previous = new Int32Array(forest.size).fill(NONE);
  const disordered = new Uint8Array(forest.size);
  for (let at = 0; at < children.length; at++) {
    const node = children[at] ?? NONE;
    const parent = follow(forest.parent, node);
    if (previous[parent] !== NONE && compareReplies(follow(previous, parent), node) > 0) disordered[parent] = 1;
    previous[parent] = node;
  }
  const settled = children.filter((node) => !disordered[follow(forest.parent, node)]);
  const unsettled = children.filter((node) => disordered[follow(forest.parent, node)]);
  return preorder(forest, roots.concat(settled, unsettled.sort(compareReplies)));
}
