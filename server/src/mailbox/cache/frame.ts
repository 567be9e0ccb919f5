// What the cache's files share: the head's length, the head as JSON, the sections as they lie in memory, and checksums.
import type { FileHandle } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { writeAllAt, writeAt } from '../../system/file-io.ts';

const CHECKSUM_STEP_BYTES = 2 ** 22;

export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Padded, so that what follows is aligned for any typed array. */
export function framedHead(head: object): Buffer {
  const text = JSON.stringify(head);
  const bytes = Buffer.alloc(Math.ceil((4 + Buffer.byteLength(text)) / 8) * 8, ' ');
  bytes.writeUInt32LE(bytes.length);
  bytes.write(text, 4);
  return bytes;
}

export const parseHead = (bytes: Buffer): unknown => JSON.parse(bytes.toString('utf8', 4, bytes.readUInt32LE()));

export async function checksumOf(sections: Uint8Array[]): Promise<number> {
  let sum = 0;
  for (const section of sections) {
    for (let at = 0; at < section.length; at += CHECKSUM_STEP_BYTES) {
      if (at > 0) await nextTurn();
      sum = crc32(section.subarray(at, at + CHECKSUM_STEP_BYTES), sum);
    }
  }
  return sum;
}

/** Writes the sections of every group, and then a checksum of four bytes for each group. The writing starts at once. */
export async function writeGroups(file: FileHandle, ...groups: Uint8Array[][]): Promise<void> {
  const end = await writeAllAt(file, 0, groups.flat());
  const sums = Buffer.alloc(4 * groups.length);
  for (const [index, group] of groups.entries()) sums.writeUInt32LE(await checksumOf(group), 4 * index);
  await writeAt(file, end, sums);
}
