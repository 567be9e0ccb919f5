// Which mailbox a name stands for. Nothing here asks a server.
import { isAbsolute, resolve } from 'node:path';
import type { Config } from '../muttrc/config.ts';
import { isUrl } from '../muttrc/paths.ts';
import { formatServerUrl, mailboxPorts, parseServerUrl } from '../muttrc/server-url.ts';
import { serverName } from '../stores/imap/folder-names.ts';
import { realPath } from '../system/real-path.ts';
import { UserError } from '../system/user-error.ts';

/** `{host}name` is the older way to name a mailbox on a server. */
export const isRemote = (path: string): boolean => isUrl(path) || path.startsWith('{');
export const isImap = (path: string): boolean => /^imaps?:\/\//i.test(path);

/** The delimiter of each server that has been listed, by `formatServerUrl`. */
const delimiters = new Map<string, string>();

function splitUrl(path: string): { server: string; name: string } {
  const { server, path: name } = parseServerUrl(path, 'The URL', mailboxPorts);
  return { server: formatServerUrl({ ...server, host: server.host.toLowerCase() }), name };
}

/** The same for the usual spellings of one mailbox: with or without the port, INBOX in any case, `/` for the delimiter. */
export function urlIdentity(path: string): string {
  if (!isImap(path)) return path;
  try {
    const { server, name } = splitUrl(path);
    const plain = serverName(undefined, name, '');
    return `${server}/${plain.replaceAll('/', delimiters.get(server) || '/')}`;
  } catch {
    return path;
  }
}

export const noteDelimiter = (path: string, delimiter: string): void =>
  void delimiters.set(splitUrl(path).server, delimiter);

/** Expands shortcuts. A relative name starts from where `cd` went. */
export function mailboxPath(config: Config, name: string): string {
  const path = config.expandPath(name);
  if (path === '') throw new UserError(`"${name}" stands for no mailbox yet.`);
  return config.directory && !isRemote(path) && !isAbsolute(path) ? resolve(config.directory, path) : path;
}

export function isSameMailbox(one: string, other: string): boolean {
  if (one === '' || other === '') return false;
  return isRemote(one) || isRemote(other) ? urlIdentity(one) === urlIdentity(other) : realPath(one) === realPath(other);
}
