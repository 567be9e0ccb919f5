// Private folders for copies of mail that other programs must read.
import { rmSync } from 'node:fs';
import { access, constants, lstat, mkdtemp, readdir, rm, statfs, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { isRunning } from './processes.ts';
import { holdsSecrets } from './secrecy.ts';
import { causeOf, UserError } from './user-error.ts';

const FOLDER_NAME = /^lurcher-part-(\d+)-\w{6}$/;

/** What Linux reports for tmpfs and ramfs. */
const MEMORY_FILE_SYSTEMS = [0x01021994, 0x858458f6];

const live = new Set<string>();
const swept = new Set<string>();

function removeAll(): void {
  for (const folder of live) {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // Windows keeps a file that a viewer has open. A later sweep takes it.
    }
  }
}

/** Removes what an engine that was killed left behind. */
async function sweep(parent: string): Promise<void> {
  for (const name of await readdir(parent)) {
    const pid = FOLDER_NAME.exec(name)?.[1];
    if (pid === undefined || isRunning(Number(pid))) continue;
    const path = join(parent, name);
    const stats = await lstat(path);
    if (stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid)) await rm(path, { recursive: true });
  }
}

async function isInMemory(folder: string): Promise<boolean> {
  try {
    await access(folder, constants.W_OK);
    return MEMORY_FILE_SYSTEMS.includes((await statfs(folder)).type);
  } catch {
    return false;
  }
}

/** A file that may hold decrypted text goes to a folder in memory, where the system has one. */
async function baseFor(parent: string): Promise<string> {
  const usual = resolve(parent || tmpdir());
  if (!holdsSecrets() || process.platform !== 'linux') return usual;
  for (const folder of [usual, process.env.XDG_RUNTIME_DIR, '/dev/shm']) {
    if (folder && (await isInMemory(folder))) return folder;
  }
  return usual;
}

/** Writes a file, alone in a new folder under `parent` or the system's. It goes when the engine ends, at the latest. */
export async function temporaryFile(parent: string, name: string, bytes: Uint8Array): Promise<string> {
  const base = await baseFor(parent);
  try {
    if (swept.size === 0) process.once('exit', removeAll);
    if (!swept.has(base)) await sweep(base).catch(() => undefined);
    swept.add(base);
    const folder = await mkdtemp(join(base, `lurcher-part-${process.pid}-`));
    live.add(folder);
    const path = join(folder, name);
    await writeFile(path, bytes, { mode: 0o600, flag: 'wx' });
    return path;
  } catch (error) {
    throw new UserError(`Cannot write a temporary file in ${base}: ${causeOf(error)}. Set $tmpdir to another folder.`);
  }
}

/** Takes a path from `temporaryFile`, and removes whatever a program left beside it too. */
export async function removeTemporaryFile(path: string): Promise<void> {
  const folder = dirname(path);
  if (!live.has(folder)) return;
  await rm(folder, { recursive: true, force: true }).then(
    () => live.delete(folder),
    // It is tried again when the engine ends.
    () => undefined,
  );
}
