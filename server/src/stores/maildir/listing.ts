// Compares the files in one folder of a Maildir with the rows that a snapshot has there.
import { opendirSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { hashText } from '../../system/checksum.ts';
import { IdIndex } from '../../system/id-index.ts';
import { countPaced, forEachPaced, whilePaced } from '../../system/pace.ts';
import { errorCode } from '../../system/user-error.ts';
import type { Row } from '../records.ts';
import type { Snapshot } from '../store.ts';

const FILES_PER_STEP = 64;
const ROWS_PER_STEP = 1024;

export interface Mismatch {
  /** In the order of their names, which is usually near to that on the disk. */
  unknown: string[];
  missing: Row[];
}

/** Visits the names as the system gives them. That takes half the time of `readdir`, which sorts and keeps them all. */
async function forEachFile(path: string, visit: (file: string) => void, signal?: AbortSignal): Promise<void> {
  const folder = opendirSync(path, { bufferSize: FILES_PER_STEP });
  const step = () => {
    for (let count = 0; count < FILES_PER_STEP; count++) {
      const entry = folder.readSync();
      if (!entry) return false;
      visit(entry.name);
    }
    return true;
  };
  try {
    await whilePaced(step, signal);
  } catch (error) {
    // Where the file system gives no types, Node looks each file up, and fails on one that has just been renamed.
    if (errorCode(error) !== 'ENOENT') throw error;
    await forEachPaced(await readdir(path), visit, signal);
  } finally {
    folder.closeSync();
  }
}

/** By the hashes of their files' names. `unseen` has a 1 for each. */
async function rowsIn({ records, rows }: Snapshot, isNew: boolean, signal?: AbortSignal) {
  const hashes = records.data.columns.nameHash;
  const sign = isNew ? -1 : 1;
  const byHash = new IdIndex(isNew ? 0 : rows.length);
  const unseen = new Uint8Array(records.length);
  const enter = (step: number) => {
    const end = Math.min((step + 1) * ROWS_PER_STEP, rows.length);
    for (let place = step * ROWS_PER_STEP; place < end; place++) {
      const row = rows[place] ?? 0;
      const hash = sign * (hashes[row] ?? 0);
      if (hash < 0) continue;
      byHash.set(hash, row);
      unseen[row] = 1;
    }
  };
  await countPaced(Math.ceil(rows.length / ROWS_PER_STEP), enter, signal);
  return { byHash, unseen };
}

export async function mismatchIn(
  path: string,
  snapshot: Snapshot,
  isNew: boolean,
  signal?: AbortSignal,
): Promise<Mismatch> {
  if (snapshot.rows.length === 0) return { unknown: await readdir(path), missing: [] };
  const { byHash, unseen } = await rowsIn(snapshot, isNew, signal);
  const unknown = new Set<string>();
  const tick = (file: string) => {
    const row = byHash.get(hashText(file));
    if (row < 0) unknown.add(file);
    else unseen[row] = 0;
  };
  await forEachFile(path, tick, signal);
  const missing: Row[] = [];
  for (let row = unseen.indexOf(1); row >= 0; row = unseen.indexOf(1, row + 1)) missing.push(row);
  return { unknown: [...unknown].sort(), missing };
}
