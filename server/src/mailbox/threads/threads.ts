import { type Forest, follow, messageParents, NONE, type Node } from './forest.ts';

/** Where each node's subtree lies in `order`, and the nearest message above it. */
export function outlineOf(forest: Forest, order: Int32Array) {
  const placeOf = new Int32Array(forest.size);
  const subtreeSize = new Int32Array(forest.size).fill(1);
  for (let place = forest.size - 1; place >= 0; place--) {
    const node = follow(order, place);
    const parent = follow(forest.parent, node);
    placeOf[node] = place;
    if (parent !== NONE) subtreeSize[parent] = follow(subtreeSize, parent) + follow(subtreeSize, node);
  }
  return { order, messageParent: messageParents(forest, order), placeOf, subtreeSize };
}

/** A finished forest in its order, in which every subtree is one run of nodes. */
export class Threads {
  readonly forest: Forest;
  readonly order: Int32Array;
  /** The nearest message above each node. */
  readonly messageParent: Int32Array;
  private readonly placeOf: Int32Array;
  private readonly subtreeSize: Int32Array;

  constructor(forest: Forest, outline: Record<keyof ReturnType<typeof outlineOf>, Int32Array>) {
    this.forest = forest;
    this.order = outline.order;
    this.messageParent = outline.messageParent;
    this.placeOf = outline.placeOf;
    this.subtreeSize = outline.subtreeSize;
  }

  /** The nodes at and below a node, parents first. */
  subtree(node: Node): Int32Array {
    const start = follow(this.placeOf, node);
    return this.order.subarray(start, start + follow(this.subtreeSize, node));
  }

  /** The messages at and below a node, parents first. */
  messagesUnder(node: Node): Node[] {
    return Array.from(this.subtree(node)).filter((member) => this.forest.isMessage(member));
  }

  /** The first message at or below a node. A missing message always has a reply. */
  firstMessage(node: Node): Node {
    let place = follow(this.placeOf, node);
    while (follow(this.order, place) >= this.forest.messages) place++;
    return follow(this.order, place);
  }

  /** The nearest messages below a node, looking through missing ones. */
  replies(node: Node): Node[] {
    const start = follow(this.placeOf, node);
    const end = start + follow(this.subtreeSize, node);
    const replies: Node[] = [];
    for (let place = start + 1; place < end; ) {
      const member = follow(this.order, place);
      if (this.forest.isMessage(member)) replies.push(member);
      place += this.forest.isMessage(member) ? follow(this.subtreeSize, member) : 1;
    }
    return replies;
  }
}
