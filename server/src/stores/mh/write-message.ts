// Puts files into an MH folder so that each appears whole or not at all.
import { randomUUID } from 'node:crypto';
import { link, readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile, withFile, writeAt } from '../../system/file-io.ts';
import { errorCode } from '../../system/user-error.ts';

const draftIn = (folder: string): string => join(folder, `.lurcher-${randomUUID()}`);

/** The file keeps its mode. */
export async function overwrite(folder: string, name: string, bytes: Uint8Array): Promise<void> {
  const { mode } = await stat(join(folder, name));
  await replaceFile(join(folder, name), draftIn(folder), async (file) => {
    await writeAt(file, 0, bytes);
    await file.chmod(mode & 0o777);
    await file.sync();
  });
}

/** Purged messages count too, so that a later purge does not replace their `,N` files. */
export async function highestNumber(folder: string): Promise<number> {
  const numbers = (await readdir(folder)).map((name) => Number(/^,?(\d{1,15})$/.exec(name)?.[1] ?? 0));
  return numbers.reduce((highest, number) => Math.max(highest, number), 0);
}

/** Stores a message under the first free number above `after`, and returns that. */
export async function addMessage(folder: string, bytes: Uint8Array, after: number): Promise<number> {
  const draft = draftIn(folder);
  try {
    await withFile(draft, 'wx', async (file) => {
      await writeAt(file, 0, bytes);
      await file.sync();
    });
    for (let number = after + 1; ; number++) {
      try {
        await claim(draft, join(folder, String(number)));
        return number;
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') throw error;
      }
    }
  } finally {
    await rm(draft, { force: true });
  }
}

/** A rename alone would replace a message that was delivered under the same number meanwhile. */
async function claim(draft: string, path: string): Promise<void> {
  try {
    await link(draft, path);
  } catch (error) {
    const hasNoLinks = ['EPERM', 'ENOTSUP', 'ENOSYS'].includes(errorCode(error) ?? '');
    if (!hasNoLinks) throw error;
    await withFile(path, 'wx', (file) => file.sync());
    await rename(draft, path);
  }
}
