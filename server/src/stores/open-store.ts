import { constants } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { UserError } from '../system/user-error.ts';
import { MaildirStore } from './maildir/maildir-store.ts';
import { MboxStore } from './mbox/mbox-store.ts';
import type { Store, StoreOptions } from './store.ts';

const succeeds = (attempt: Promise<unknown>): Promise<boolean> =>
  attempt.then(
    () => true,
    () => false,
  );

const canWrite = (path: string): Promise<boolean> => succeeds(access(path, constants.W_OK));

/** The store for whatever is at `path`. It reads no mail until it is asked to scan. */
export async function openStore(path: string, options: StoreOptions): Promise<Store> {
  const stats = await stat(path);
  if (stats.isFile()) return new MboxStore(path, await canWrite(path), options);
  if (!stats.isDirectory()) throw new UserError('it is neither a file nor a folder');
  await access(path, constants.X_OK);
  const cur = join(path, 'cur');
  if (await succeeds(access(cur))) return new MaildirStore(path, await canWrite(cur), options);
  throw new UserError('it is not a mailbox; a Maildir holds the folders cur, new and tmp');
}
