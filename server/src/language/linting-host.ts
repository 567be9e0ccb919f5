import { stat } from 'node:fs/promises';
import { type Host, readingHost } from '../muttrc/host.ts';

/** Has no shell, and opens no pipe or device: opening one may block, or take input that is meant for another program. */
export function lintingHost(unsaved?: (path: string) => string | Uint8Array | undefined): Host {
  return {
    ...readingHost,
    async readFile(path) {
      const text = unsaved?.(path);
      if (text !== undefined) return text;
      const stats = await stat(path);
      // The kernel's own files claim to be empty, and reading some of them waits for ever.
      return stats.isDirectory() || (stats.isFile() && stats.size > 0) ? readingHost.readFile(path) : '';
    },
  };
}
