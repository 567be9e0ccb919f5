// What a POP3 server says (RFC 1939 and RFC 2449), with one character to a byte.
import { UserError } from '../../system/user-error.ts';

export interface Status {
  ok: boolean;
  /** The response code of RFC 2449 section 8, in upper case, or ''. */
  code: string;
  text: string;
}

/** Each capability's arguments, all in upper case. */
export type ServerCapabilities = Map<string, string[]>;

/** One message, as one connection sees it. */
export interface Entry {
  /** Means nothing on another connection. */
  number: number;
  size: number;
  uid: string;
  /** RFC 1939 section 7 lets identical messages share a UID. This counts them from 1. */
  copy: number;
  copies: number;
}

const MAX_QUOTED_LENGTH = 200;

/** A server's words, fit to show. */
const printable = (text: string): string => text.slice(0, MAX_QUOTED_LENGTH).replaceAll(/[^ -~]/g, '?');

export const senseless = (line: string): UserError =>
  new UserError(`the server's answer is not POP3: "${printable(line)}"`);

export function parseStatus(line: string): Status | undefined {
  const [, sign, rest = ''] = /^(\+OK|-ERR)(?![a-z])(.*)$/is.exec(line) ?? [];
  if (!sign) return undefined;
  const text = rest.trim();
  return {
    ok: sign.startsWith('+'),
    code: /^\[([\w/-]+)]/.exec(text)?.[1]?.toUpperCase() ?? '',
    text: printable(text),
  };
}

/** Only a well-formed one counts: a server that may choose any bytes can work out the password (CVE-2007-1558). */
export const apopTimestamp = (greeting: string): string | undefined => /<[!-;=?A-~]+@[!-;=?A-~]+>/.exec(greeting)?.[0];

const linesOf = (block: string): string[] =>
  block
    .split('\n')
    .map((line) =>
      line
        .replaceAll(/[ \t\r]+/g, ' ')
        .replace(/^ /, '')
        .replace(/ $/, ''),
    )
    .filter(Boolean);

export function parseCapabilities(block: string): ServerCapabilities {
  return new Map(
    linesOf(block.toUpperCase()).map((line) => {
      const [name = '', ...rest] = line.split(' ');
      return [name, rest];
    }),
  );
}

/** A line that could be misread is refused, as it might make a deletion hit the wrong message. */
function byNumber(block: string, shape: RegExp): Map<number, string> {
  const values = new Map<number, string>();
  for (const line of linesOf(block)) {
    const [, digits, value] = shape.exec(line) ?? [];
    const number = Number(digits);
    if (value === undefined || number === 0 || values.has(number)) throw senseless(line);
    values.set(number, value);
  }
  return values;
}

/** From the answer to LIST, in the server's order. */
export function parseSizes(block: string): Map<number, number> {
  const sizes = Array.from(byNumber(block, /^(\d{1,10}) (\d{1,15})(?: |$)/));
  return new Map(sizes.map(([number, size]) => [number, Number(size)] as const).sort(([a], [b]) => a - b));
}

/** From the answer to UIDL. Servers exceed the RFC's 70 characters, and some use blanks. */
export const parseUids = (block: string): Map<number, string> => byNumber(block, /^(\d{1,10}) ([ -~\x80-\xff]+)$/);

export function entriesOf(sizes: Map<number, number>, uids: Map<number, string>): Entry[] {
  const counts = new Map<string, number>();
  const entries = Array.from(sizes, ([number, size]) => {
    const uid = uids.get(number);
    if (uid === undefined) throw new UserError(`the server gave message ${number} no UID`);
    const copy = (counts.get(uid) ?? 0) + 1;
    counts.set(uid, copy);
    return { number, size, uid, copy };
  });
  return entries.map((entry) => ({ ...entry, copies: counts.get(entry.uid) ?? 1 }));
}
