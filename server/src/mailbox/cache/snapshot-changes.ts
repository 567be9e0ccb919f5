// A few changes to a large snapshot go to a file of their own, so that a delivery does not have the whole written again.
// That file is a snapshot too: its rows are the new ones, and its head says what has changed in the others.
import { columnNames, Records, type Row } from '../../stores/records.ts';
import type { Snapshot } from '../../stores/store.ts';
import { withCacheFile } from './cache-file.ts';
import { bytesOf } from './frame.ts';
import { type Changes, type LoadedSnapshot, type SavedSnapshot, storedColumns } from './snapshot-file.ts';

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
function findDiffering(one: Float64Array, other: Float64Array, start: Row, end: Row, found: Row[]): Row[] {
  if (end - start <= SHORT_STRETCH) {
    for (let row = start; row < end; row++) if (one[row] !== other[row]) found.push(row);
  } else if (Buffer.compare(bytesOf(one.subarray(start, end)), bytesOf(other.subarray(start, end))) !== 0) {
    findDiffering(one, other, start, (start + end) >> 1, found);
    findDiffering(one, other, (start + end) >> 1, end, found);
  }
  return found;
}

async function changesTo({ path, id, length }: Base, { data, renamed }: Records): Promise<Changes | undefined> {
  const columns: Changes['columns'] = [];
  const isSame = await withCacheFile(path, (file) =>
    storedColumns(file, id, changeable, (name, stored) => {
      const rows = findDiffering(data.columns[name], stored, 0, length, []);
      columns.push({ name, rows, values: rows.map((row) => data.columns[name][row] ?? 0) });
    }),
  );
  return isSame ? { baseId: id, columns, names: [...renamed] } : undefined;
}

/** Undefined when writing the whole is the better course. */
export async function changesSince(
  base: Base,
  snapshot: Snapshot,
): Promise<Pick<SavedSnapshot, 'snapshot' | 'changes'> | undefined> {
  const { records } = snapshot;
  const allowed = base.length < MIN_ROWS ? -1 : base.length * MAX_CHANGED_SHARE;
  const extra = records.length - base.length + (records.length - snapshot.rows.length) / 2;
  const changes = extra <= allowed ? await changesTo(base, records) : undefined;
  if (!changes) return undefined;
  const changed = Math.max(changes.names.length, ...changes.columns.map(({ rows }) => rows.length));
  if (changed + extra > allowed) return undefined;
  return { snapshot: { ...snapshot, records: new Records(records.from(base.length)) }, changes };
}

export async function applyChanges(whole: Snapshot, later: LoadedSnapshot): Promise<void> {
  const { records: added, rows, marks } = later.snapshot;
  for (const { name, rows: changed, values } of later.changes?.columns ?? [])
    changed.forEach((row, place) => whole.records.set(name, row, values[place] ?? Number.NaN));
  for (const [row, name] of later.changes?.names ?? []) whole.records.rename(row, name);
  await whole.records.append([added.from(0)]);
  Object.assign(whole, { rows, marks });
}
