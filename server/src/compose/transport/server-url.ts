// The URL of a mail server: scheme://user:password@host:port/path.
import { UserError } from '../../system/user-error.ts';

export interface Server {
  scheme: string;
  user?: string;
  host: string;
  port: number;
}

/** The user name may hold a bare `@`, as mutt allows, so the host follows the last one. */
const shape = /^([a-z]+):\/\/(?:([^:/]*)(?::(.*))?@)?(?:\[([\da-f:.]+)\]|([^\s:/@[\]]+))(?::(\d+))?(?:\/(.*))?$/i;

/** `ports` has the usual port of each scheme that `setting` takes. No error quotes the URL, as it may hold a password. */
export function parseServerUrl(
  text: string,
  setting: string,
  ports: Record<string, number>,
): { server: Server; password?: string; path: string } {
  const [, written = '', user, password, address, name, digits, path = ''] = shape.exec(text.trim()) ?? [];
  const scheme = written.toLowerCase();
  const host = address ?? name;
  if (host === undefined || !Object.hasOwn(ports, scheme)) {
    const forms = Object.keys(ports).map((known) => `${known}://user@host:port`);
    throw new UserError(`${setting} must look like ${forms.join(' or ')}`);
  }
  const port = Number(digits ?? ports[scheme]);
  if (port < 1 || port > 65_535) throw new UserError(`the port in ${setting} must be from 1 to 65535`);
  try {
    const server = { scheme, user: user ? decodeURIComponent(user) : undefined, host, port };
    return { server, password: password ? decodeURIComponent(password) : undefined, path: decodeURIComponent(path) };
  } catch {
    throw new UserError(`${setting} has a % that starts no escape; write it as %25`);
  }
}

export function formatServerUrl({ scheme, user, host, port }: Server): string {
  const login = user === undefined ? '' : `${user.replaceAll(/[%:/]/g, encodeURIComponent)}@`;
  return `${scheme}://${login}${host.includes(':') ? `[${host}]` : host}:${port}`;
}
