// What the cache's files share: the head's length, the head as JSON, the sections as they lie in memory, and checksums.
import type { FileHandle } from 'node:fs/promises';
import { blockSum } from '../../stores/kernel/block-sum.ts';
import { BLOCK_BYTES } from '../../stores/kernel/terms.ts';
import { writeAllAt, writeAt } from '../../system/file-io.ts';
import { forEachPaced } from '../../system/pace.ts';

/** Each is a double. */
export const SUM_BYTES = 8;
const STEP_BYTES = 2 ** 18;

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

/** Visits the sum of each block of `bytes` and all before it, and returns the last. */
export function sumBlocks(bytes: Uint8Array, seed: number, visit?: (sum: number) => void): number {
  let sum = seed;
  for (let at = 0; at < bytes.length; at += BLOCK_BYTES) {
    sum = blockSum(new Uint8Array(bytes.buffer, bytes.byteOffset + at, Math.min(BLOCK_BYTES, bytes.length - at)), sum);
    visit?.(sum);
  }
  return sum;
}

/** It depends on where the sections are cut. */
export async function checksumOf(sections: Uint8Array[]): Promise<number> {
  const steps: Uint8Array[] = [];
  for (const section of sections)
    for (let at = 0; at < section.length; at += STEP_BYTES) steps.push(section.subarray(at, at + STEP_BYTES));
  let sum = 0;
  await forEachPaced(steps, (step) => (sum = sumBlocks(step, sum)));
  return sum;
}

/** Writes the sections of every group, and then a checksum for each group. The writing starts at once. */
export async function writeGroups(file: FileHandle, ...groups: Uint8Array[][]): Promise<void> {
  const end = await writeAllAt(file, 0, groups.flat());
  const sums = Buffer.alloc(SUM_BYTES * groups.length);
  for (const [index, group] of groups.entries()) sums.writeDoubleLE(await checksumOf(group), SUM_BYTES * index);
  await writeAt(file, end, sums);
}
