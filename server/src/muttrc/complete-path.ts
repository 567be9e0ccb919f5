// Paths and mailboxes that begin with what the user has typed, spelt with the same shortcuts.
import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Config } from './config.ts';
import { isUrl } from './paths.ts';

/** A prompt lists at most this many candidates. */
export const candidateLimit = 1000;

const isFolder = (path: string) =>
  stat(path).then(
    (found) => found.isDirectory(),
    () => false,
  );

export async function completePath(config: Config, text: string, mailboxes: boolean): Promise<string[]> {
  const written = /^(?:.*\/|[=+])?/s.exec(text)?.[0] ?? '';
  const start = text.slice(written.length);
  if (isUrl(config.expandPath(written))) return [];
  const folder = resolve(config.directory ?? '.', config.expandPath(written));
  const names = (await readdir(folder).catch(() => []))
    .filter((name) => name.startsWith(start) && (start !== '' || mailboxes || !name.startsWith('.')))
    .filter((name) => !(mailboxes && ['cur', 'new', 'tmp'].includes(name)))
    .toSorted()
    .slice(0, candidateLimit);
  return Promise.all(
    names.map(async (name) => {
      const path = join(folder, name);
      const leadsOn = (await isFolder(path)) && !(mailboxes && (await isFolder(join(path, 'cur'))));
      return written + name + (leadsOn ? '/' : '');
    }),
  );
}

export async function completeMailbox(config: Config, text: string): Promise<string[]> {
  const spelled = (path: string) => config.prettyPath(path).replace(/^=/, text.startsWith('+') ? '+' : '=');
  const named = config.mailboxes
    .flatMap(({ path, label }) => (label && text ? [spelled(path), label] : [spelled(path)]))
    .filter((name) => name.startsWith(text));
  return [...new Set([...named, ...(await completePath(config, text || '=', true))])];
}
