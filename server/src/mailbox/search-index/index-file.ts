// Signatures on disk: a SHA-1 of the rest, and then each one's key, length and bytes. A file that fails it is ignored.
import { readFile } from 'node:fs/promises';
import { replaceFile } from '../../system/file-io.ts';
import { forEachPaced } from '../../system/pace.ts';

const SUM_BYTES = 20;
const HEAD_BYTES = 12;

export type Signatures = Map<number, Uint8Array>;

const sumOf = async (file: Buffer<ArrayBuffer>) =>
  Buffer.from(await crypto.subtle.digest('SHA-1', file.subarray(SUM_BYTES)));

export async function readSignatures(path: string): Promise<Signatures> {
  const signatures: Signatures = new Map();
  const file = await readFile(path).catch(() => undefined);
  if (!file || !(await sumOf(file)).equals(file.subarray(0, SUM_BYTES))) return signatures;
  for (let at = SUM_BYTES; at < file.length; ) {
    const length = file.readUInt32LE(at + 8);
    signatures.set(file.readDoubleLE(at), new Uint8Array(file.buffer, file.byteOffset + at + HEAD_BYTES, length));
    at += HEAD_BYTES + length;
  }
  return signatures;
}

export async function writeSignatures(path: string, signatures: Signatures): Promise<void> {
  const entries = [...signatures];
  const file = Buffer.alloc(entries.reduce((sum, [, { length }]) => sum + HEAD_BYTES + length, SUM_BYTES));
  let at = SUM_BYTES;
  await forEachPaced(entries, ([key, signature]) => {
    at = file.writeUInt32LE(signature.length, file.writeDoubleLE(key, at));
    file.set(signature, at);
    at += signature.length;
  });
  file.set(await sumOf(file));
  await replaceFile(path, `${path}.${process.pid}.draft`, (draft) => draft.writeFile(file));
}
