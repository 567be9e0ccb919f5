// Adding to and removing from a Config's tables.

/** Each table's positions by key, which keeps a file of many rules linear. Removal makes a new table. */
const indexes = new WeakMap<object, Map<string, number>>();

/** Appends a row, or replaces or updates the one with the same key. A table must always be given the same `keyOf`. */
export function putRow<Row>(table: Row[], row: Row, keyOf: (row: Row) => string, update?: (old: Row) => Row): void {
  let index = indexes.get(table);
  if (index?.size !== table.length) {
    index = new Map(table.map((each, position) => [keyOf(each), position]));
    indexes.set(table, index);
  }
  const key = keyOf(row);
  const position = index.get(key) ?? table.length;
  index.set(key, position);
  const old = table[position];
  table[position] = update && old !== undefined ? update(old) : row;
}

/** The table without the rows that `names` name. `*` names them all. */
export function withoutRows<Row>(table: readonly Row[], names: readonly string[], nameOf: (row: Row) => string): Row[] {
  return names.includes('*') ? [] : table.filter((row) => !names.includes(nameOf(row)));
}
