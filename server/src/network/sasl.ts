// SASL mechanisms, apart from the protocol that carries them. Every message is in base64.
import { createHmac } from 'node:crypto';
import type { Remote } from './account.ts';
import type { Credentials } from './credentials.ts';

type Secrets = Pick<Credentials, 'user' | 'actAs' | 'password' | 'token'>;

export interface Mechanism {
  /** The first message, where the client speaks first. It goes with the command, or else `respond` gives it. */
  start(): string | undefined;
  respond(challenge: string): string;
}

/** Best first. */
const names = ['OAUTHBEARER', 'XOAUTH2', 'PLAIN', 'LOGIN', 'CRAM-MD5'];

export const isTokenMethod = (method: string): boolean => method === 'OAUTHBEARER' || method === 'XOAUTH2';

/** The names in a setting such as $pop_authenticators, in upper case. */
export const methodsIn = (setting: string): string[] =>
  setting
    .toUpperCase()
    .split(/[\s:,]+/)
    .filter(Boolean);

/** All of the `wanted` methods that can work, or else the one best method, so that a wrong password is tried once. */
export function saslMethods(offered: string[], wanted: string[], { password, token }: Omit<Secrets, 'user'>): string[] {
  const available = new Set(offered.map((name) => name.toUpperCase()));
  const canWork = (name: string) =>
    names.includes(name) && available.has(name) && (isTokenMethod(name) ? token : password) !== undefined;
  return wanted.length > 0 ? wanted.filter(canWork) : names.filter(canWork).slice(0, 1);
}

const encode = (text: string) => Buffer.from(text).toString('base64');

function scripted(speaksFirst: boolean, messages: string[]): Mechanism {
  const next = () => encode(messages.shift() ?? '');
  return { start: () => (speaksFirst ? next() : undefined), respond: next };
}

/** One exchange by a method that `saslMethods` chose. */
export function saslMechanism(
  name: string,
  { host, port }: Pick<Remote, 'host' | 'port'>,
  secrets: Secrets,
): Mechanism {
  const { user, actAs = '', password = '', token = '' } = secrets;
  const bearer = `auth=Bearer ${token}\x01\x01`;
  switch (name) {
    case 'PLAIN':
      return scripted(true, [`${actAs}\0${user}\0${password}`]);
    case 'LOGIN':
      return scripted(false, [user, password]);
    case 'XOAUTH2':
      return scripted(true, [`user=${user}\x01${bearer}`]);
    case 'OAUTHBEARER': {
      const escaped = user.replaceAll('=', '=3D').replaceAll(',', '=2C');
      // A refusal comes as a challenge, which needs this answer (RFC 7628 §3.2.3).
      return scripted(true, [`n,a=${escaped},\x01host=${host}\x01port=${port}\x01${bearer}`, '\x01']);
    }
    case 'CRAM-MD5':
      return {
        start: () => undefined,
        respond: (challenge) =>
          encode(`${user} ${createHmac('md5', password).update(Buffer.from(challenge, 'base64')).digest('hex')}`),
      };
    default:
      throw new Error(`There is no SASL mechanism called ${name}`);
  }
}
