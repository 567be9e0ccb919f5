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

/** Every node in the order of the index, parents first: threads by `threads`, and replies by `replies`. */
export function arrange(forest: Forest, threads: Ordering, replies: Ordering): Int32Array {
  const parentsFirst = preorder(forest);
  const roots: Node[] = [];
  const children: Node[] = [];
  for (let node = 0; node < forest.size; node++) (forest.parent[node] === NONE ? roots : children).push(node);
  const sorted = (nodes: Node[], ordering: Ordering) => {
    const chosen = representatives(forest, parentsFirst, ordering);
    const direction = ordering.reverse ? -1 : 1;
    return nodes.sort((a, b) => direction * ordering.compare(follow(chosen, a), follow(chosen, b)));
  };
  return preorder(forest, sorted(roots, threads).concat(sorted(children, replies)));
}
