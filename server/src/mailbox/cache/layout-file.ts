// A layout on disk. It is read in one piece, and its arrays are views of that piece.
import type { FileHandle } from 'node:fs/promises';
import { readInto } from '../../system/file-io.ts';
import { layoutArrays, type LayoutRecord } from '../threads/layout-record.ts';
import { bytesOf, checksumOf, framedHead, parseHead, writeGroups } from './frame.ts';

interface Head {
  snapshotId: string;
  keys: LayoutRecord['keys'];
  lengths: number[];
}

/** Slots mean nothing without the very snapshot that they were saved with. */
export interface SavedLayout {
  snapshotId: string;
  layout: LayoutRecord;
}

const names = Object.keys(layoutArrays) as (keyof typeof layoutArrays)[];

export async function readLayout(file: FileHandle): Promise<SavedLayout | undefined> {
  const buffer = new ArrayBuffer((await file.stat()).size);
  const bytes = Buffer.from(buffer);
  await readInto(file, bytes, 0);
  if (bytes.readUInt32LE(bytes.length - 4) !== (await checksumOf([bytes.subarray(0, -4)]))) return undefined;
  const { snapshotId, keys, lengths } = parseHead(bytes) as Head;
  let position = bytes.readUInt32LE();
  const entries = names.map((name, index) => {
    const View: new (buffer: ArrayBuffer, start: number, length?: number) => ArrayBufferView = layoutArrays[name];
    const array = new View(buffer, position, lengths[index]);
    position += array.byteLength;
    return [name, array];
  });
  return { snapshotId, layout: { keys, arrays: Object.fromEntries(entries) as LayoutRecord['arrays'] } };
}

export function writeLayout(file: FileHandle, { snapshotId, layout: { keys, arrays } }: SavedLayout): Promise<void> {
  const head: Head = { snapshotId, keys, lengths: names.map((name) => arrays[name].length) };
  return writeGroups(file, [framedHead(head), ...names.map((name) => bytesOf(arrays[name]))]);
}
