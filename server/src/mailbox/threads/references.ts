import type { MessageTable, Slot } from '../table.ts';
import { Forest, follow, Link, NONE, type Node } from './forest.ts';
import { IdIndex } from './id-index.ts';

export interface Linked {
  forest: Forest;
  /** The nodes that were left without a parent, in the order that they were met. */
  tops: Node[];
}

/** Links messages by In-Reply-To and References. The first message to name a missing one's parent is believed. */
export function linkByReferences(table: MessageTable, slots: readonly Slot[], joinDuplicates: boolean): Linked {
  const forest = new Forest(slots.length);
  const byId = new IdIndex(slots.length);
  slots.forEach((slot, node) => {
    const id = table.idHash(slot);
    const original = joinDuplicates ? byId.get(id) : NONE;
    if (original !== NONE) forest.attach(node, original, Link.Duplicate);
    else if (id) byId.set(id, node);
  });

  const tops = new Set<Node>();
  slots.forEach((slot, message) => {
    const ancestors = table.ancestorHashes(slot);
    let node = message;
    for (let at = 0; at < ancestors.length && follow(forest.parent, node) === NONE; at++) {
      const id = ancestors[at] ?? 0;
      let parent = byId.get(id);
      if (parent === NONE) {
        parent = forest.addMissing();
        byId.set(id, parent);
      } else if (forest.rootOf(parent) === node) continue;
      forest.attach(node, parent, Link.Reply);
      // A message speaks for its own ancestry.
      if (forest.isMessage(parent)) return;
      node = parent;
    }
    if (follow(forest.parent, node) === NONE) tops.add(node);
  });
  return { forest, tops: [...tops].filter((node) => follow(forest.parent, node) === NONE) };
}
