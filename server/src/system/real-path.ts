import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';

/** One name for a file however it is reached, since dotfiles are often links. A missing file keeps its own name. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}
