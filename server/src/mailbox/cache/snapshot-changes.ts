// A few changes to a large snapshot go to a file of their own, so that a delivery does not have the whole written again.
// That file is a snapshot too: its rows are the ones that changed, followed by the new ones.
import { withFile } from '../../system/file-io.ts';
import { columnNames, Records, type Row } from '../../stores/records.ts';
import type { Snapshot } from '../../stores/store.ts';
import { bytesOf } from './frame.ts';
import { type SavedSnapshot, storedColumns } from './snapshot-file.ts';

const MIN_ROWS = 2000;
const MAX_CHANGED_SHARE = 0.05;
const SHORT_STRETCH = 128;
/** A row's headers and ancestors never change, nor what says where they lie or is a hash of them. */
const changeable = columnNames.filter((name) => !/^(?:headers|ancestors|subject|sender)/.test(name));

/** The whole snapshot on disk. */
export interface Base {
  path: string;
  id: string;
  length: number;
}

/** Few rows differ, so halving a stretch until it is the same or short leaves nearly all the work to Node. */
function findDiffering(one: Float64Array, other: Float64Array, start: Row, end: Row, found: Set<Row>): void {
  if (end - start <= SHORT_STRETCH) {
    for (let row = start; row < end; row++) if (one[row] !== other[row]) found.add(row);
  } else if (Buffer.compare(bytesOf(one.subarray(start, end)), bytesOf(other.subarray(start, end))) !== 0) {
    findDiffering(one, other, start, (start + end) >> 1, found);
    findDiffering(one, other, (start + end) >> 1, end, found);
  }
}

async function changedRows({ path, id, length }: Base, { data, renamed }: Records): Promise<Row[] | undefined> {
  const changed = new Set(renamed.keys());
  const isSame = await withFile(path, 'r', (file) =>
    storedColumns(file, id, changeable, (name, stored) =>
      findDiffering(data.columns[name], stored, 0, length, changed),
    ),
  );
  return isSame ? [...changed] : undefined;
}

/** Undefined when writing the whole is the better course. */
export async function changesSince(
  base: Base,
  snapshot: Snapshot,
): Promise<Pick<SavedSnapshot, 'snapshot' | 'changes'> | undefined> {
  const { records } = snapshot;
  const allowed = base.length < MIN_ROWS ? -1 : base.length * MAX_CHANGED_SHARE;
  const extra = records.length - base.length + (records.length - snapshot.rows.length) / 2;
  const rows = extra <= allowed ? await changedRows(base, records).catch(() => undefined) : undefined;
  if (!rows || rows.length + extra > allowed) return undefined;
  const few = new Records();
  for (const row of rows) few.copy(records, row);
  for (let row = base.length; row < records.length; row++) few.copy(records, row);
  return { snapshot: { ...snapshot, records: few }, changes: { baseId: base.id, rows } };
}

export function applyChanges(
  whole: Snapshot,
  { snapshot: { records: few, rows, marks }, changes }: SavedSnapshot,
): void {
  const { records } = whole;
  const changed = changes?.rows ?? [];
  for (const [from, row] of changed.entries()) {
    for (const column of changeable) records.set(column, row, few.get(column, from));
    records.rename(row, few.name(from));
  }
  for (let from = changed.length; from < few.length; from++) records.copy(few, from);
  Object.assign(whole, { rows, marks });
}
