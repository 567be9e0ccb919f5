import type { Config } from '../muttrc/config.ts';
import { type Remote, remoteName } from '../network/account.ts';

function configuredUser({ protocol }: Remote, config: Config): string {
  if (protocol === 'imap') return config.get('imap_user');
  return protocol === 'pop' ? config.get('pop_user') : '';
}

/** Tells a mailbox on a server from all others. One URL may stand for several, as the account's settings name the user. */
export function cacheName(remote: Remote, config: Config): string {
  const name = remoteName({ ...remote, user: remote.user ?? (configuredUser(remote, config) || undefined) });
  const tunnel = config.get('tunnel');
  return tunnel ? `${name} ${tunnel}` : name;
}
