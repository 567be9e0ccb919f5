// Private folders for unpacked and half-packed mail. None outlasts the engine, or after a kill the next one's first use.
import { rmSync } from 'node:fs';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { hashText } from '../../system/checksum.ts';
import { isRunning } from '../../system/processes.ts';

/** A process id means something only on its own machine, and a folder may be shared. */
const prefix = `.lurcher-work-${hashText(hostname()).toString(36)}-`;
const inUse = new Set<string>();

function removeAll(): void {
  for (const folder of inUse) rmSync(folder, { recursive: true, force: true });
}

export async function makeWorkFolder(parent: string): Promise<string> {
  for (const name of await readdir(parent).catch(() => [])) {
    const owner = name.startsWith(prefix) ? Number.parseInt(name.slice(prefix.length), 10) : 0;
    if (owner > 0 && !isRunning(owner)) await removeWorkFolder(join(parent, name));
  }
  const folder = await mkdtemp(join(parent, `${prefix}${process.pid}-`));
  if (inUse.size === 0) process.off('exit', removeAll).on('exit', removeAll);
  inUse.add(folder);
  return folder;
}

/** Never fails. */
export async function removeWorkFolder(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  inUse.delete(folder);
}
