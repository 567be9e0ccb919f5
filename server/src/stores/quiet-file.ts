import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';

/** Reads a file and leaves its access time as it was, where the system lets us. */
export async function withQuietFile<T>(path: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  // Only Linux has the flag, and only for the file's owner.
  const file = await open(path, constants.O_RDONLY | (constants.O_NOATIME ?? 0)).catch(() => open(path, 'r'));
  try {
    const before = await file.stat();
    const result = await use(file);
    const after = await file.stat();
    if (after.atimeMs !== before.atimeMs && after.mtimeMs === before.mtimeMs && before.atimeMs <= before.mtimeMs) {
      await file.utimes(before.atimeMs / 1000, before.mtimeMs / 1000).catch(() => undefined);
    }
    return result;
  } finally {
    await file.close();
  }
}
