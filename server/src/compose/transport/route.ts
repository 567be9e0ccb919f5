// How a message leaves. A route holds no secret, so the outbox stores it with the message.
import { hostname } from 'node:os';
import type { Config } from '../../muttrc/config.ts';
import { UserError } from '../../system/user-error.ts';
import type { Remote } from '../../network/account.ts';
import { type LinkSettings, linkSettings } from '../../network/link.ts';
import { usesToken } from '../../network/oauth/index.ts';
import { isTokenMethod, methodsIn } from '../../network/sasl.ts';
import { formatServerUrl, parseServerUrl, type Server } from '../../muttrc/server-url.ts';
import { type TlsSettings, tlsSettings } from '../../network/tls-options.ts';

export interface SmtpRoute extends LinkSettings {
  kind: 'smtp';
  server: Server;
  tls: TlsSettings;
  /** In upper case; empty to choose from the server's. */
  methods: string[];
  usesToken: boolean;
  greeting: string;
  dsn: { notify: string; ret: string };
}

export interface SendmailRoute {
  kind: 'sendmail';
  /** As the user wrote it. */
  command: string;
  program: string;
  /** All but the recipients. */
  words: string[];
  directory: string;
  waitSeconds: number;
  /** The remailers, when the program is $mixmaster. */
  chain?: string[];
}

export type Route = SmtpRoute | SendmailRoute;

export function remoteOf({ scheme, host, port, user }: Server): Remote {
  return { protocol: 'smtp', tls: scheme === 'smtps', host, port, user, mailbox: '' };
}

/** The configuration's SMTP server, if it has one, and the password in its URL. */
export function smtpAccount(config: Config): { server: Server; password?: string } | undefined {
  const url = config.get('smtp_url');
  const host = config.get('smtp_host');
  if (!url && !host) return undefined;
  const port = config.get('smtp_port') || 25;
  const { server, password } = url
    ? parseServerUrl(url, '$smtp_url', { smtp: 25, smtps: 465 })
    : { server: { scheme: port === 465 ? 'smtps' : 'smtp', host, port, user: undefined }, password: undefined };
  return {
    server: { ...server, user: server.user ?? (config.get('smtp_user') || undefined) },
    password,
  };
}

const listed = (text: string) => text.split(/[\s:,]+/).filter(Boolean);

function smtpRoute(config: Config, server: Server): SmtpRoute {
  const tls = tlsSettings(config);
  const wish = config.get('smtp_use_tls').toLowerCase();
  if (wish === 'required') tls.upgrade = 'required';
  else if (wish === 'enabled' && tls.upgrade === 'off') tls.upgrade = 'if-offered';
  else if (wish && wish !== 'enabled') throw new UserError('$smtp_use_tls must be "required" or "enabled"');
  const methods = methodsIn(config.get('smtp_authenticators'));
  return {
    kind: 'smtp',
    server,
    tls,
    methods,
    usesToken: usesToken(remoteOf(server), config) && (methods.length === 0 || methods.some(isTokenMethod)),
    greeting: config.get('hostname') || hostname(),
    dsn: { notify: listed(config.get('dsn_notify')).join(','), ret: config.get('dsn_return') },
    ...linkSettings(config),
  };
}

/** No shell reads $sendmail or $nntp_inews. Spaces separate their words, except between quotes. */
export const commandWords = (command: string): string[] =>
  (command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replaceAll(/"([^"]*)"|'([^']*)'/g, '$1$2'));

function sendmailRoute(config: Config, sender: string): SendmailRoute {
  const [program, ...words] = commandWords(config.get('sendmail'));
  if (!program) throw new UserError('neither $smtp_url nor $sendmail is set');
  const option = (name: string, value: string) => (value ? [name, value] : []);
  const ours = [
    ...(config.get('use_8bitmime') ? ['-B8BITMIME'] : []),
    ...option('-f', config.get('use_envelope_from') ? sender : ''),
    ...option('-N', config.get('dsn_notify')),
    ...option('-R', config.get('dsn_return')),
  ];
  // After `--`, no recipient can be taken for an option.
  if (!words.includes('--')) words.push('--');
  return {
    kind: 'sendmail',
    command: config.get('sendmail'),
    program: program.startsWith('~') ? config.expandPath(program) : program,
    words: words.toSpliced(words.indexOf('--'), 0, ...ours),
    directory: config.directory ?? process.cwd(),
    waitSeconds: config.get('sendmail_wait'),
  };
}

export function routeOf(config: Config, sender: string): Route {
  const account = smtpAccount(config);
  return account ? smtpRoute(config, account.server) : sendmailRoute(config, sender);
}

/** Routes with the same name belong to the same account. */
export function routeName(route: Route): string {
  return route.kind === 'smtp' ? formatServerUrl(route.server) : route.command;
}
