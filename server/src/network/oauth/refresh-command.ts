// mutt's way to a token: a command of the user's that prints one.
import type { Config } from '../../muttrc/config.ts';
import { runShell } from '../../system/shell.ts';
import { UserError } from '../../system/user-error.ts';
import type { Remote } from '../account.ts';

export function refreshCommand({ protocol }: Remote, config: Config): string {
  if (protocol === 'imap') return config.get('imap_oauth_refresh_command');
  if (protocol === 'pop') return config.get('pop_oauth_refresh_command');
  return protocol === 'smtp' ? config.get('smtp_oauth_refresh_command') : '';
}

/** Errors name the setting and never quote its command, which often holds a secret too. */
export async function tokenFromCommand(remote: Remote, config: Config, signal?: AbortSignal): Promise<string> {
  const setting = `$${remote.protocol}_oauth_refresh_command`;
  const place = { cwd: config.directory, env: config.environment(), signal };
  const { output, failure } = await runShell(refreshCommand(remote, config), place);
  if (failure) throw new UserError(`${setting} failed: ${failure}`);
  const token = output.toString().split('\n', 1)[0]?.trim();
  if (!token) throw new UserError(`${setting} printed no token`);
  return token;
}
