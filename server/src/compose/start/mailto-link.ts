// RFC 6068.
import { unescape as percentDecoded } from 'node:querystring';
import { UserError } from '../../system/user-error.ts';
import { printable } from '../../text/printable.ts';

export interface MailtoLink {
  to: string;
  /** The names are as written, and may be anything. `body` is among them. */
  fields: { name: string; value: string }[];
}

export const isMailto = (url: string): boolean => /^mailto:/i.test(url);

/** A plus sign is itself, and so is a percent sign that starts no escape. */
export function parseMailto(url: string): MailtoLink {
  if (!isMailto(url)) throw new UserError(`${printable(url)} is not a mailto: link.`);
  const [, path = '', query = ''] = /^mailto:\/*([^?]*)\??(.*)$/is.exec(url) ?? [];
  const fields = query.split('&').flatMap((pair) => {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    return name ? [{ name: percentDecoded(name), value: percentDecoded(value) }] : [];
  });
  return { to: percentDecoded(path), fields };
}
