// Access tokens for IMAP, POP and SMTP. `config` is the account's, with its account-hooks run.
import type { Config } from '../../muttrc/config.ts';
import type { Remote } from '../account.ts';
import { refreshCommand, tokenFromCommand } from './refresh-command.ts';

/** Whether the account signs in with a token rather than a password. Runs and asks nothing. */
export const usesToken = (remote: Remote, config: Config): boolean => refreshCommand(remote, config) !== '';

/** A token for `remote.user`, or nothing unless `usesToken`. Ask again for each connection: tokens expire. */
export async function accessToken(remote: Remote, config: Config, signal?: AbortSignal): Promise<string | undefined> {
  return usesToken(remote, config) ? tokenFromCommand(remote, config, signal) : undefined;
}

/** The mail server refused this token, so `accessToken` must not give it again. */
export function tokenRejected(token: string): void {
  refused.add(token);
}

const refused = new Set<string>();
