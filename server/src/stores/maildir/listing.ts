import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { lastingStamp, stampOf } from '../../system/file-stamp.ts';

export interface FolderListing {
  /** The folder's, just before it was listed; '' if a later change might leave it the same. */
  stamp: string;
  files: string[];
}

/** Undefined if the folder still has the `known` stamp. An `earlier` listing serves if it has not changed since that. */
export async function listChanged(
  folder: string,
  known: string | number | undefined,
  earlier?: Promise<FolderListing | undefined>,
): Promise<FolderListing | undefined> {
  const stats = statSync(folder);
  if (known === stampOf(stats)) return undefined;
  const stamp = lastingStamp(stats);
  const listing = await earlier;
  return listing?.stamp === stampOf(stats) ? listing : { stamp, files: await readdir(folder) };
}

/** Lists a folder that has changed after `milliseconds`, as a guess that its listing will be wanted. Never fails. */
export async function listIfNewer(folder: string, milliseconds: number): Promise<FolderListing | undefined> {
  try {
    const stats = statSync(folder);
    const stamp = lastingStamp(stats);
    return stamp && stats.ctimeMs > milliseconds ? { stamp, files: await readdir(folder) } : undefined;
  } catch {
    return undefined;
  }
}
