// A message's head is its separator and its headers. If every head is where and what a scan found, so is all that the
// index shows but for counts of lines, and checking that takes a fraction of scanning again.
import type { FileHandle } from 'node:fs/promises';
import { readAt, readInto } from '../../system/file-io.ts';
import { blockSum } from '../kernel/block-sum.ts';
import { type Records, type Row, withRoom } from '../records.ts';
import { headOf } from './entry.ts';

const STRETCH_BYTES = 2 ** 20;
/** Other threads read the next stretches while this one checks the last. */
const READERS = 3;

/** All of the entry but its body. */
const lengthOf = ({ data: { columns } }: Records, row: Row) => (columns.extent[row] ?? 0) - (columns.size[row] ?? 0);

function headIn(bytes: Buffer, stamp: number): Buffer | undefined {
  // Usually all else in an entry is its body and one line break, which spares the parsing.
  const usual = bytes.subarray(0, -1);
  if (blockSum(usual) === stamp) return usual;
  const parsed = headOf(bytes);
  return blockSum(parsed) === stamp ? parsed : undefined;
}

/** Undefined unless it is as it was scanned. */
export async function readHead(file: FileHandle, records: Records, row: Row): Promise<Buffer | undefined> {
  return headIn(await readAt(file, records.get('place', row), lengthOf(records, row)), records.get('stamp', row));
}

/** `rows` are in the order of the file. */
export async function areHeadsAsScanned(
  file: FileHandle,
  records: Records,
  rows: readonly Row[],
  signal?: AbortSignal,
): Promise<boolean> {
  const { place, stamp } = records.data.columns;
  const startOf = (position: number) => place[rows[position] ?? 0] ?? 0;
  const endOf = (position: number) => startOf(position) + lengthOf(records, rows[position] ?? 0);
  let next = 0;
  let areSame = true;

  function check(bytes: Buffer, first: number, end: number): void {
    const offset = startOf(first);
    for (let position = first; position < end && areSame; position++) {
      const head = bytes.subarray(startOf(position) - offset, endOf(position) - offset);
      areSame = headIn(head, stamp[rows[position] ?? 0] ?? 0) !== undefined;
    }
  }

  async function readOn(): Promise<void> {
    let buffer = new Uint8Array(STRETCH_BYTES);
    while (areSame && next < rows.length && !signal?.aborted) {
      const first = next++;
      while (next < rows.length && endOf(next) - startOf(first) <= STRETCH_BYTES) next++;
      const end = next;
      const length = Math.max(endOf(end - 1) - startOf(first), 0);
      buffer = withRoom(buffer, length);
      const count = await readInto(file, buffer.subarray(0, length), startOf(first));
      check(Buffer.from(buffer.buffer, 0, count), first, end);
    }
  }

  await Promise.all(Array.from({ length: READERS }, readOn));
  signal?.throwIfAborted();
  return areSame;
}
