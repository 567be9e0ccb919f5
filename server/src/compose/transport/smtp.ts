// Hands a message to an SMTP server.
import { isAscii } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { TLSSocket } from 'node:tls';
import SMTPConnection, { type SMTPConnectionCustomAuthContext } from 'nodemailer/lib/smtp-connection';
import type { Config } from '../../muttrc/config.ts';
import { checkCertificate } from '../../network/certificates.ts';
import type { Credentials } from '../../network/credentials.ts';
import { milliseconds, openLink } from '../../network/link.ts';
import { isTokenMethod, saslMechanism, saslMethods } from '../../network/sasl.ts';
import { uncheckedOptions } from '../../network/tls-options.ts';
import { causeOf, errorCode, UserError } from '../../system/user-error.ts';
import { describeRejections, FateUnknown, type Handover, type Rejection } from './handover.ts';
import type { Login } from './login.ts';
import type { SmtpRoute } from './route.ts';

type SmtpError = SMTPConnection.SMTPError;
/** Runs one exchange, which also ends if the connection does. */
type Exchange = <T>(start: (done: (error?: Error | null, result?: T) => void) => void) => Promise<T | undefined>;

const chunkBytes = 64 << 10;

const isTunnelled = ({ tunnel, trustsTunnel }: SmtpRoute) => Boolean(tunnel && trustsTunnel);

async function offerToken({ method, auth, sendCommand }: SMTPConnectionCustomAuthContext): Promise<void> {
  const { status } = await sendCommand(`AUTH ${method} ${auth.credentials.pass}`);
  // A refusal comes as a challenge, which needs an empty answer (RFC 7628 §3.2.3).
  if (status === 334) await sendCommand(method === 'XOAUTH2' ? '' : 'AQ==');
  if (status !== 235) throw new Error('Invalid token');
}

function methodsToTry(route: SmtpRoute, secrets: Credentials, offered: string[]): string[] {
  const methods = saslMethods(offered, route.methods, secrets);
  if (methods.length > 0) return methods;
  if (offered.length === 0) throw new UserError(`${route.server.host} offers no login; remove the user name`);
  const needsToken = offered.some(isTokenMethod) && !route.usesToken;
  const setting = `$smtp_authenticators${needsToken ? ' and $smtp_oauth_refresh_command' : ''}`;
  throw new UserError(`${route.server.host} offers only these ways to log in: ${offered.join(', ')}; check ${setting}`);
}

async function logIn(
  connection: SMTPConnection,
  exchange: Exchange,
  { route, login }: { route: SmtpRoute; login: NonNullable<Login> },
): Promise<void> {
  const { server } = route;
  if (!connection.secure && !isTunnelled(route) && route.tls.upgrade !== 'off') {
    throw new UserError(`${server.host} offers no TLS, so the password was withheld; ssl_starttls=no would allow it`);
  }
  const credentials = await login();
  const { user, password } = credentials;
  const lines = String(connection.lastServerResponse).toUpperCase();
  const offered = [...lines.matchAll(/^250[ -]AUTH[ =](.*)/gm)].flatMap(([, names = '']) => names.trim().split(/\s+/));
  let refusal = '';
  for (const method of methodsToTry(route, credentials, [...new Set(offered)])) {
    const pass = isTokenMethod(method) ? saslMechanism(method, server, credentials).start() : password;
    try {
      await exchange<boolean>((done) => connection.login({ method, user, pass }, done));
      return credentials.accepted();
    } catch (error) {
      if (errorCode(error) !== 'EAUTH') throw error;
      refusal = (error as SmtpError).response ?? causeOf(error);
    }
  }
  credentials.rejected();
  throw new UserError(`${server.host} refused the login of ${user}: ${refusal}`);
}

const rejectionsIn = (errors: SmtpError[] = []): Rejection[] =>
  errors.map(({ recipient = '', response = '' }) => ({ address: recipient, reason: response }));

function explain(error: SmtpError, host: string): string {
  const { command, response, message, rejectedErrors } = error;
  if (rejectedErrors) return `${host} rejected ${describeRejections(rejectionsIn(rejectedErrors))}`;
  if (response && command === 'STARTTLS') return `${host} would not start TLS, which is required: ${response}`;
  if (response) return `${host} refused the ${command === 'MAIL FROM' ? 'sender' : 'message'}: ${response}`;
  if (/wrong version number/.test(message)) return `${host} does not begin with TLS on that port; try smtp://`;
  return `the connection to ${host} failed: ${message}`;
}

/** A connection that has yet to be greeted. `signIn` takes it as far as the login. */
async function dial(route: SmtpRoute, login: Login, config: Config, { env, signal }: Pick<Handover, 'env' | 'signal'>) {
  const { host, port, scheme } = route.server;
  const tls = await uncheckedOptions(route.tls, host, config);
  const socket = await openLink(route.server, route, { env, signal });
  const connection = new SMTPConnection({
    // A tunnel has as much of a socket as nodemailer uses.
    connection: socket as Socket,
    host,
    port,
    name: route.greeting,
    secure: scheme === 'smtps' && !route.tunnel,
    requireTLS: !isTunnelled(route) && route.tls.upgrade === 'required',
    ignoreTLS: isTunnelled(route) || route.tls.upgrade === 'off',
    tls,
    connectionTimeout: milliseconds(route.connectSeconds),
    greetingTimeout: milliseconds(route.connectSeconds),
    socketTimeout: milliseconds(route.silenceSeconds),
    customAuth: { XOAUTH2: offerToken, OAUTHBEARER: offerToken },
  });
  const broken = new Promise<Error>((resolve) => {
    connection.on('error', resolve).on('end', () => setImmediate(resolve, new Error('the server closed it')));
  });
  const exchange: Exchange = (start) =>
    new Promise((resolve, reject) => {
      void broken.then(reject);
      start((error, result) => (error ? reject(error) : resolve(result)));
    });
  const signIn = async () => {
    await exchange((done) => connection.connect(done));
    // Only the greeting has passed so far.
    const { _socket: secured } = connection;
    if (secured instanceof TLSSocket) await checkCertificate(secured, host, route.tls, config);
    else if (connection.secure) throw new UserError(`${host} closed the connection`);
    if (login) await logIn(connection, exchange, { route, login });
  };
  const cut = () => connection.close();
  /** From now on the signal no longer cuts the connection. */
  const holdOn = () => signal?.removeEventListener('abort', cut);
  signal?.addEventListener('abort', cut);
  const hangUp = () => {
    holdOn();
    cut();
    socket.unref();
  };
  return { connection, exchange, signIn, holdOn, hangUp };
}

/** Signs in, and sends nothing. */
export async function trySmtp(route: SmtpRoute, login: Login, config: Config, signal?: AbortSignal): Promise<void> {
  const { connection, signIn, hangUp } = await dial(route, login, config, { env: config.environment(), signal });
  try {
    await signIn();
    connection.quit();
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(explain(error as SmtpError, route.server.host));
  } finally {
    hangUp();
  }
}

/** Answers with the recipients that the server rejected while it took the message for the others. */
export async function sendBySmtp(
  route: SmtpRoute,
  login: Login,
  handover: Handover,
  config: Config,
): Promise<Rejection[]> {
  const { host } = route.server;
  const { sender, recipients } = handover;
  const bytes = await readFile(handover.file);
  const { connection, exchange, signIn, holdOn, hangUp } = await dial(route, login, config, handover);
  let committing: Promise<void> | undefined;
  let mayHaveGone = false;
  /** A server takes nothing until the dot that follows the end of this. */
  async function* content() {
    for (let start = 0; start < bytes.length; start += chunkBytes) yield bytes.subarray(start, start + chunkBytes);
    if (connection.destroyed) return;
    holdOn();
    await (committing = handover.commit());
    mayHaveGone = !connection.destroyed;
  }

  try {
    await signIn();
    const envelope = { from: sender, to: recipients, size: bytes.length, use8BitMime: !isAscii(bytes), dsn: route.dsn };
    const sent = await exchange<SMTPConnection.SentMessageInfo>((done) =>
      connection.send(envelope, Readable.from(content()), done),
    );
    connection.quit();
    return rejectionsIn(sent?.rejectedErrors);
  } catch (error) {
    connection.close();
    await committing;
    if (error instanceof UserError) throw error;
    const smtpError = error as SmtpError;
    const wasRefused = (smtpError.responseCode ?? 0) >= 400;
    throw new (mayHaveGone && !wasRefused ? FateUnknown : UserError)(explain(smtpError, host));
  } finally {
    hangUp();
  }
}
