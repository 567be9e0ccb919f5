// Finds the secrets for a message's server. They are never stored, so after a restart they must be found again.
import { folderHooks } from '../../mailbox/hooks.ts';
import type { Config } from '../../muttrc/config.ts';
import { runCommand } from '../../muttrc/load.ts';
import { UserError } from '../../system/user-error.ts';
import type { HookListener } from '../../muttrc/run-hooks.ts';
import { runSendHooks } from '../hooks.ts';
import { accountCredentials, type Credentials } from '../transport/credentials.ts';
import { type Route, routeName, routeOf, smtpAccount } from '../transport/route.ts';
import { formatServerUrl, type Server } from '../../muttrc/server-url.ts';

/** A copy of `config` after the account-hooks for its SMTP server. */
export async function withAccountHooks(config: Config): Promise<Config> {
  const own = config.clone();
  const server = smtpAccount(own)?.server;
  if (!server) return own;
  const url = formatServerUrl(server);
  const spellings = [url, url.replace(/:\d+$/, '')];
  for (const hook of new Set(spellings.flatMap((spelling) => folderHooks(own, 'account-hook', `${spelling}/`)))) {
    const { problems } = await runCommand(own, hook.argument, hook.place);
    const error = problems.find(({ severity }) => severity === 'error');
    if (error) throw new UserError(`an account-hook failed: ${error.message}`);
  }
  return own;
}

function isFor(config: Config, server: Server): boolean {
  const own = smtpAccount(config)?.server;
  return own !== undefined && formatServerUrl(own) === formatServerUrl(server);
}

/** `current` after a message's send-hooks, or without them if only that takes the message's route. */
export async function configFor(route: Route, current: Config, headers: string, listener: HookListener) {
  const hooked = current.clone();
  await runSendHooks(hooked, 'send-hook', headers, listener);
  await runSendHooks(hooked, 'send2-hook', headers, listener);
  const match = [hooked, current].find((config) => routeName(routeOf(config, '')) === routeName(route));
  return { config: await withAccountHooks(match ?? hooked), isOwn: match !== undefined };
}

/** One server's password is never offered to another: a configuration counts only if it names the route's. */
export async function credentialsFor(
  route: Route,
  config: Config,
  askPassword: (server: Server) => Promise<string>,
): Promise<Credentials> {
  if (route.kind !== 'smtp') return {};
  const { server } = route;
  const own = isFor(config, server) ? smtpAccount(config)?.credentials : undefined;
  const credentials: Credentials = { ...own, user: server.user };
  const command = config.get('account_command');
  if (command) {
    const found = await accountCredentials(command, server, { env: config.environment() });
    credentials.user = found.user ?? credentials.user;
    credentials.password = found.password ?? credentials.password;
  }
  const { user } = credentials;
  if (route.usesToken && user === undefined) throw new UserError('OAuth needs a user name in $smtp_url');
  if (route.usesToken && !credentials.refreshCommand) {
    throw new UserError(
      `it needs the $smtp_oauth_refresh_command of ${formatServerUrl(server)}; switch to that account`,
    );
  }
  if (user !== undefined && !route.usesToken) credentials.password ??= await askPassword({ ...server, user });
  return credentials;
}
