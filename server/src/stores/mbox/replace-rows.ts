// Messages in an mbox have no names, so after a rescan they are recognised by their content, and keep their rows.
import { type ColumnName, type RecordData, Records, type Row } from '../records.ts';
import type { Snapshot } from '../store.ts';

/** What may differ for the same message after the file was rewritten. */
const movingColumns: ColumnName[] = ['flags', 'place', 'extent', 'stamp', 'size', 'lines'];

/** `batches` take the place of the snapshot's rows from `position` on. */
export function replaceRows(snapshot: Snapshot, position: number, batches: RecordData[]): void {
  const { records } = snapshot;
  const before = snapshot.rows.slice(position);
  const rows = before.length === 0 ? records.append(batches) : recognise(snapshot, before, batches);
  if (rows.length === before.length && rows.every((row, index) => row === before[index])) return;
  snapshot.rows = snapshot.rows.slice(0, position).concat(rows);
  snapshot.revision++;
}

function recognise(snapshot: Snapshot, before: Row[], batches: RecordData[]): Row[] {
  const { records } = snapshot;
  // Copies of one message pair off in order.
  const byIdentity = new Map<number, Row[]>();
  for (const row of before.toReversed()) {
    const identity = records.get('identity', row);
    const copies = byIdentity.get(identity);
    if (copies) copies.push(row);
    else byIdentity.set(identity, [row]);
  }
  return batches.flatMap((batch) => {
    const found = new Records(batch);
    return Array.from({ length: found.length }, (_, index) => {
      const row = byIdentity.get(found.get('identity', index))?.pop();
      if (row === undefined) return records.copy(found, index);
      for (const column of movingColumns) {
        const value = found.get(column, index);
        if (value !== records.get(column, row)) snapshot.revision++;
        records.set(column, row, value);
      }
      return row;
    });
  });
}
