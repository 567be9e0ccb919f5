import { accessSync, constants, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { accountConfig, parseRemote, type Remote } from '../network/account.ts';
import { UserError } from '../system/user-error.ts';
import type { Store, StoreKind, StoreOptions } from './store.ts';

/** `options.config` has had the account's hooks run. */
type RemoteOpener = (remote: Remote, options: StoreOptions) => Promise<Store>;

/** Each is loaded on first use. */
const remoteStores: Partial<Record<Remote['protocol'], RemoteOpener>> = {
  imap: async (remote, options) => (await import('./imap/imap-store.ts')).openImapStore(remote, options),
  nntp: async (remote, options) => (await import('./nntp/nntp-store.ts')).openNewsgroup(remote, options),
  pop: async (remote, options) => (await import('./pop/pop-store.ts')).openPopStore(remote, options),
};

async function openRemoteStore(remote: Remote, options: StoreOptions): Promise<Store> {
  const open = remoteStores[remote.protocol];
  if (!open) throw new UserError(`${remote.protocol} mailboxes cannot be opened`);
  return open(remote, { ...options, config: await accountConfig(options.config, remote) });
}

function canWrite(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The store for the mailbox that the user calls `name`. It reads no mail until it is asked to scan. */
export async function openStore(name: string, kind: StoreKind, options: StoreOptions): Promise<Store> {
  if (kind === 'search') throw new UserError('a search holds no mail of its own');
  const remote = parseRemote(name, options.config);
  if (remote) return openRemoteStore(remote, options);
  const path = realpathSync.native(name);
  const writable = canWrite(kind === 'maildir' ? join(path, 'cur') : path);
  switch (kind) {
    case 'maildir':
      return new (await import('./maildir/maildir-store.ts')).MaildirStore(path, writable, options);
    case 'mh':
      return new (await import('./mh/mh-store.ts')).MhStore(path, writable, options);
    case 'compressed':
      return new (await import('./compressed/compressed-store.ts')).CompressedStore({ name, path, writable }, options);
    case 'eml':
      return new (await import('./eml-store.ts')).EmlStore(path, options);
    case 'mbox':
    case 'mmdf':
      return new (await import('./mbox/mbox-store.ts')).MboxStore({ path, kind, writable }, options);
    default:
      throw new UserError('it is not a URL');
  }
}
