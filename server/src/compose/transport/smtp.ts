// Hands a message to an SMTP server.
import { isAscii } from 'node:buffer';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { Readable } from 'node:stream';
import SMTPConnection, { type SMTPConnectionCustomAuthContext } from 'nodemailer/lib/smtp-connection';
import { runShell } from '../../system/shell.ts';
import { causeOf, errorCode, UserError } from '../../system/user-error.ts';
import { bearerMessage, type Credentials, freshToken } from './credentials.ts';
import { describeRejections, FateUnknown, type Handover, LoginRefused, type Rejection } from './handover.ts';
import { isTokenMethod, type SmtpRoute } from './route.ts';
import { nodeTlsOptions } from '../../network/tls-options.ts';

type SmtpError = SMTPConnection.SMTPError;
/** Runs one exchange, which also ends if the connection does. */
type Exchange = <T>(start: (done: (error?: Error | null, result?: T) => void) => void) => Promise<T | undefined>;

const chunkBytes = 64 << 10;
/** RFC 5321 §4.5.3.2.6 gives a server ten minutes to answer the end of a message. */
const longestWaitSeconds = 600;
const milliseconds = (seconds: number) => Math.min((seconds > 0 ? seconds : longestWaitSeconds) * 1000, 2 ** 31 - 1);

const networkCauses: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'there is no host of that name',
  EAI_AGAIN: 'its name cannot be looked up; the network may be down',
  ENETUNREACH: 'the network is down',
  ABORT_ERR: 'it did not answer within $connect_timeout',
};

async function openSocket({ server: { host, port }, usesIpv6, connectSeconds }: SmtpRoute): Promise<Socket> {
  const socket = connect({ host, port, family: usesIpv6 ? 0 : 4 });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(milliseconds(connectSeconds)) });
    return socket;
  } catch (error) {
    socket.destroy();
    throw new UserError(
      `${host}:${port} cannot be reached: ${networkCauses[errorCode(error) ?? ''] ?? causeOf(error)}`,
    );
  }
}

async function offerToken({ method, auth, sendCommand }: SMTPConnectionCustomAuthContext): Promise<void> {
  const { status } = await sendCommand(`AUTH ${method} ${auth.credentials.pass}`);
  // A refusal comes as a challenge, which needs an empty answer (RFC 7628 §3.2.3).
  if (status === 334) await sendCommand(method === 'XOAUTH2' ? '' : 'AQ==');
  if (status !== 235) throw new Error('Invalid token');
}

/** All of the user's methods that can work, or else the one best method, so that a wrong password is tried once. */
function methodsToTry(route: SmtpRoute, { password, refreshCommand }: Credentials, offered: string[]): string[] {
  const known = ['OAUTHBEARER', 'XOAUTH2', 'PLAIN', 'LOGIN', 'CRAM-MD5'];
  const canWork = (method: string) =>
    known.includes(method) && offered.includes(method) && (isTokenMethod(method) ? refreshCommand : password);
  const methods = route.methods.length > 0 ? route.methods.filter(canWork) : known.filter(canWork).slice(0, 1);
  if (methods.length > 0) return methods;
  if (offered.length === 0) throw new UserError(`${route.server.host} offers no login; remove the user name`);
  const needsToken = offered.some(isTokenMethod) && !refreshCommand;
  const setting = `$smtp_authenticators${needsToken ? ' and $smtp_oauth_refresh_command' : ''}`;
  throw new UserError(`${route.server.host} offers only these ways to log in: ${offered.join(', ')}; check ${setting}`);
}

async function logIn(
  connection: SMTPConnection,
  exchange: Exchange,
  { route, credentials, env }: { route: SmtpRoute; credentials: Credentials; env: NodeJS.ProcessEnv },
): Promise<void> {
  const { user, password, refreshCommand = '' } = credentials;
  const { server } = route;
  if (!connection.secure && route.tls.upgrade !== 'off') {
    throw new UserError(`${server.host} offers no TLS, so the password was withheld; ssl_starttls=no would allow it`);
  }
  const lines = String(connection.lastServerResponse).toUpperCase();
  const offered = [...lines.matchAll(/^250[ -]AUTH[ =](.*)/gm)].flatMap(([, names = '']) => names.trim().split(/\s+/));
  let token: string | undefined;
  let refusal = '';
  for (const method of methodsToTry(route, credentials, [...new Set(offered)])) {
    let pass = password;
    if (isTokenMethod(method)) {
      token ??= await freshToken(refreshCommand, '$smtp_oauth_refresh_command', { env });
      pass = bearerMessage(method, { ...server, user }, token);
    }
    try {
      await exchange<boolean>((done) => connection.login({ method, user, pass }, done));
      return;
    } catch (error) {
      if (errorCode(error) !== 'EAUTH') throw error;
      refusal = (error as SmtpError).response ?? causeOf(error);
    }
  }
  throw new LoginRefused(`${server.host} refused the login of ${user}: ${refusal}`);
}

const rejectionsIn = (errors: SmtpError[] = []): Rejection[] =>
  errors.map(({ recipient = '', response = '' }) => ({ address: recipient, reason: response }));

function explain(error: SmtpError, host: string): string {
  const { command, response, message, rejectedErrors } = error;
  if (rejectedErrors) return `${host} rejected ${describeRejections(rejectionsIn(rejectedErrors))}`;
  if (response && command === 'STARTTLS') return `${host} would not start TLS, which is required: ${response}`;
  if (response) return `${host} refused the ${command === 'MAIL FROM' ? 'sender' : 'message'}: ${response}`;
  if (/altnames|cert's/i.test(message)) return `the certificate of ${host} is for another host`;
  if (/certificate/i.test(message)) {
    const cause = message.replace(/^Error initiating TLS - |; if the root CA.*/g, '');
    return `the certificate of ${host} is not trusted (${cause}); see $ssl_ca_certificates_file`;
  }
  if (/wrong version number/.test(message)) return `${host} does not begin with TLS on that port; try smtp://`;
  return `the connection to ${host} failed: ${message}`;
}

/** Answers with the recipients that the server rejected while it took the message for the others. */
export async function sendBySmtp(route: SmtpRoute, credentials: Credentials, handover: Handover): Promise<Rejection[]> {
  const { host, port, scheme } = route.server;
  const { sender, recipients, env } = handover;
  const bytes = await readFile(handover.file);
  const tls = await nodeTlsOptions(route.tls, host);
  const { failure } = route.preconnect ? await runShell(route.preconnect, { env }) : {};
  if (failure) throw new UserError(`$preconnect failed: ${failure}`);
  const socket = await openSocket(route);
  const connection = new SMTPConnection({
    connection: socket,
    host,
    port,
    name: route.greeting,
    secure: scheme === 'smtps',
    requireTLS: route.tls.upgrade === 'required',
    ignoreTLS: route.tls.upgrade === 'off',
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

  let committing: Promise<void> | undefined;
  let mayHaveGone = false;
  /** A server takes nothing until the dot that follows the end of this. */
  async function* content() {
    for (let start = 0; start < bytes.length; start += chunkBytes) yield bytes.subarray(start, start + chunkBytes);
    if (connection.destroyed) return;
    await (committing = handover.commit());
    mayHaveGone = !connection.destroyed;
  }

  try {
    await exchange((done) => connection.connect(done));
    if (credentials.user !== undefined) await logIn(connection, exchange, { route, credentials, env });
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
    connection.close();
    socket.unref();
  }
}
