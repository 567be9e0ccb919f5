// A layout on disk. It is read in one piece, and its arrays are views of that piece.
import type { FileHandle } from 'node:fs/promises';
import { layoutArrays, type LayoutRecord } from '../threads/layout-record.ts';
import type { CacheFile } from './cache-file.ts';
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

export async function readLayout(file: CacheFile): Promise<SavedLayout | undefined> {
  const buffer = new ArrayBuffer(file.size);
  const bytes = Buffer.from(buffer);
  await file.fill([bytes], 0);
  const { snapshotId, keys, lengths } = parseHead(bytes) as Head;
  let position = bytes.readUInt32LE();
  const sections: Uint8Array[] = [bytes.subarray(0, position)];
  const entries = names.map((name, index) => {
    const View: new (buffer: ArrayBuffer, start: number, length?: number) => ArrayBufferView = layoutArrays[name];
    const array = new View(buffer, position, lengths[index]);
    position += array.byteLength;
    sections.push(bytesOf(array));
    return [name, array];
  });
  if (bytes.readDoubleLE(position) !== (await checksumOf(sections))) return undefined;
  return { snapshotId, layout: { keys, arrays: Object.fromEntries(entries) as LayoutRecord['arrays'] } };
}

export function writeLayout(file: FileHandle, { snapshotId, layout: { keys, arrays } }: SavedLayout): Promise<void> {
  const head: Head = { snapshotId, keys, lengths: names.map((name) => arrays[name].length) };
  return writeGroups(file, [framedHead(head), ...names.map((name) => bytesOf(arrays[name]))]);
}
