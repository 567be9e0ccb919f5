// The files that a configuration may start from.
import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { discoverFiles } from '../muttrc/discovery.ts';
import { expandHome } from '../muttrc/paths.ts';

const usualNames = ['muttngrc', 'neomuttrc', 'muttrc']
  .flatMap((name) => [name, `.${name}`])
  .concat('Muttngrc', 'Muttrc', 'lurcherrc');

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // A folder that cannot be searched holds no root that could be read.
    return false;
  }
}

/** What a mail session would read, given the file that the user chose, if any. */
export function userRoots(chosen: string | undefined): string[] {
  return (chosen ? [resolve(expandHome(chosen))] : discoverFiles()).filter(isFile);
}

/** The files with a usual name beside `path` or above it, nearest first. */
export function nearbyRoots(path: string): string[] {
  const folder = dirname(path);
  if (folder === path) return [];
  return [...usualNames.map((name) => join(folder, name)).filter(isFile), ...nearbyRoots(folder)];
}
