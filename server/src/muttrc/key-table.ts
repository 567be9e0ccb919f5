import type { Key } from '@lurcher/protocol';

interface Node<Row> {
  row?: Row;
  longer?: Map<Key, Node<Row>>;
}

function* rowsFrom<Row>(first: Node<Row>): Generator<Row> {
  const waiting = [first];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node.row) yield node.row;
    for (const next of node.longer?.values() ?? []) waiting.push(next);
  }
}

/** One menu's rows by their keys. No row's keys begin with another's, and adding one does not visit the rest. */
export class KeyTable<Row extends { keys: readonly Key[] }> {
  /** In the order of adding. */
  readonly rows = new Set<Row>();
  readonly #root: Node<Row> = {};

  /** Replaces every row whose keys begin with these, or that these begin with. */
  put(row: Row): void {
    let node = this.#root;
    for (const key of row.keys) {
      if (node.row) this.rows.delete(node.row);
      node.row = undefined;
      const next = node.longer?.get(key) ?? {};
      node.longer ??= new Map();
      node.longer.set(key, next);
      node = next;
    }
    if (node.row || node.longer) for (const old of rowsFrom(node)) this.rows.delete(old);
    node.row = row;
    node.longer = undefined;
    this.rows.add(row);
  }

  delete(row: Row): void {
    const node = this.#nodeAt(row.keys);
    if (node && this.rows.delete(row)) node.row = undefined;
  }

  /** The row with exactly these keys, or else those with more. */
  startingWith(keys: readonly Key[]): Iterable<Row> {
    const node = keys.length > 0 ? this.#nodeAt(keys) : undefined;
    return node ? rowsFrom(node) : [];
  }

  #nodeAt(keys: readonly Key[]): Node<Row> | undefined {
    return keys.reduce<Node<Row> | undefined>((node, key) => node?.longer?.get(key), this.#root);
  }
}
