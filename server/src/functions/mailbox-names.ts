// From what the user calls a mailbox to its path, and whether to write there.
import { isAbsolute, resolve } from 'node:path';
import { isRemote } from '../mailbox/copy.ts';
import { mailboxExists } from '../mailbox/deliver.ts';
import type { Config } from '../muttrc/config.ts';
import { realPath } from '../system/real-path.ts';
import { UserError } from '../system/user-error.ts';
import type { SessionServices } from './context.ts';

/** Expands shortcuts. A relative name starts from where `cd` went. */
export function mailboxPath(config: Config, name: string): string {
  const path = config.expandPath(name);
  if (path === '') throw new UserError(`"${name}" stands for no mailbox yet.`);
  return config.directory && !isRemote(path) && !isAbsolute(path) ? resolve(config.directory, path) : path;
}

export function isSameMailbox(one: string, other: string): boolean {
  if (one === '' || other === '') return false;
  return isRemote(one) || isRemote(other) ? one === other : realPath(one) === realPath(other);
}

/** Asks as `$confirmcreate` says and, unless `quietAppend`, as `$confirmappend` says. */
export async function confirmTarget(
  { ask, config }: SessionServices,
  path: string,
  { quietAppend = false } = {},
): Promise<boolean> {
  if (isRemote(path)) return true;
  const name = config.prettyPath(path);
  if (await mailboxExists(path, config)) {
    return quietAppend || !config.get('confirmappend') || ask.confirm(`Add to the mailbox ${name}?`, 'ask-yes');
  }
  return !config.get('confirmcreate') || ask.confirm(`Create the mailbox ${name}?`, 'ask-yes');
}
