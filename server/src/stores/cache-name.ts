import type { Config } from '../muttrc/config.ts';
import { accountUser, type Remote, remoteName } from '../network/account.ts';

/** Tells a mailbox on a server from all others. One URL may stand for several, as the account's settings name the user. */
export function cacheName(remote: Remote, config: Config): string {
  const name = remoteName({ ...remote, user: accountUser(remote, config) });
  const tunnel = config.get('tunnel');
  return tunnel ? `${name} ${tunnel}` : name;
}
