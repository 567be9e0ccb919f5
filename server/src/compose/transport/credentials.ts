// Passwords and tokens. They live in memory only, and so do the commands that print them, which often hold secrets too.
import { runShell, shellQuote } from '../../system/shell.ts';
import { UserError } from '../../system/user-error.ts';
import type { Server } from '../../muttrc/server-url.ts';

export interface Credentials {
  user?: string;
  password?: string;
  /** Prints an OAuth access token. */
  refreshCommand?: string;
}

export interface CommandPlace {
  cwd?: string;
  env: NodeJS.ProcessEnv;
}

/** Errors name the setting, and never quote its command. */
async function outputOf(command: string, setting: string, place: CommandPlace): Promise<string[]> {
  const { output, failure } = await runShell(command, place);
  if (failure) throw new UserError(`${setting} failed: ${failure}`);
  return output.toString().split(/\r?\n/);
}

export async function freshToken(command: string, setting: string, place: CommandPlace): Promise<string> {
  const token = (await outputOf(command, setting, place))[0]?.trim();
  if (!token) throw new UserError(`${setting} printed no token`);
  return token;
}

/** Asks NeoMutt's $account_command, which prints lines such as `password: text`. */
export async function accountCredentials(command: string, server: Server, place: CommandPlace): Promise<Credentials> {
  const user = server.user === undefined ? '' : ` --username ${shellQuote(server.user)}`;
  const line = `${command} --hostname ${shellQuote(server.host)}${user} --type ${server.scheme}`;
  const lines = await outputOf(line, '$account_command', place);
  const field = (name: string) => lines.find((text) => text.startsWith(`${name}: `))?.slice(name.length + 2);
  return { user: field('login') ?? field('username'), password: field('password') };
}

/** The first message of XOAUTH2, or of OAUTHBEARER (RFC 7628 §3.1), in base64. */
export function bearerMessage(method: string, { user = '', host, port }: Server, token: string): string {
  const escaped = user.replaceAll('=', '=3D').replaceAll(',', '=2C');
  const fields = method === 'XOAUTH2' ? [`user=${user}`] : [`n,a=${escaped},`, `host=${host}`, `port=${port}`];
  return Buffer.from([...fields, `auth=Bearer ${token}`, '', ''].join('\x01')).toString('base64');
}
