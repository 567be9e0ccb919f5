import { follow, NONE, type Node, nodesWhere } from './forest.ts';
import type { Layout } from './layout.ts';

/** What is left of a layout after limiting and collapsing. */
export class Rows {
  readonly messages: Int32Array;
  /** Each message's row, or `NONE`. */
  readonly positions: Int32Array;
  /** By the top of a collapsed thread: the first message within the limit, and how many are within it. */
  readonly folds = new Map<Node, { standIn: Node; count: number }>();

  /** Without `limit`, every message is within it. */
  constructor({ threads, sequence, places }: Layout, collapsed: ReadonlySet<Node>, limit?: (node: Node) => boolean) {
    this.messages = sequence;
    this.positions = places;
    if (!limit && collapsed.size === 0) return;
    const isShown = limit ?? ((node: Node) => threads.forest.isMessage(node));
    const folded = new Uint8Array(sequence.length);
    for (const node of collapsed.size ? threads.order : []) {
      const top = threads.forest.rootOf(node);
      if (!collapsed.has(top) || !isShown(node)) continue;
      const fold = this.folds.get(top);
      if (fold) {
        fold.count++;
        folded[node] = 1;
      } else this.folds.set(top, { standIn: node, count: 1 });
    }
    this.messages = nodesWhere(sequence, (node) => !folded[node] && isShown(node));
    this.positions = new Int32Array(sequence.length).fill(NONE);
    for (let row = 0; row < this.messages.length; row++) this.positions[follow(this.messages, row)] = row;
  }
}
