// Content-Transfer-Encodings (RFC 2045, 6). Lines end in LF here; the transport writes CRLF.
import { isAscii } from 'node:buffer';
import type { Config } from '../../muttrc/config.ts';
import type { PartOptions } from '../draft.ts';

export type Encoding = NonNullable<PartOptions['encoding']>;

/** RFC 5322, 2.1.1. */
export const MAX_LINE = 998;
const MAX_ENCODED_LINE = 76;
const [LF, CR] = [10, 13];

/** What the way to the recipient would damage, beyond long lines, NULs and carriage returns. */
export interface Hazards {
  eightBit: boolean;
  fromLines: boolean;
  trailingSpace: boolean;
}

/** `sevenBit` is what a signature needs (RFC 3156, 3). */
export function hazardsOf(config: Config, sevenBit = false): Hazards {
  return {
    eightBit: sevenBit || !config.get('allow_8bit'),
    fromLines: sevenBit || config.get('encode_from'),
    trailingSpace: sevenBit,
  };
}

export const hexEscape = (byte: string): string => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

const isLines = (bytes: Buffer) => !bytes.includes(0) && !bytes.includes(CR);

function hasLongLine(bytes: Buffer): boolean {
  for (let start = 0; start + MAX_LINE < bytes.length; ) {
    const end = bytes.lastIndexOf(LF, start + MAX_LINE);
    if (end < start) return true;
    start = end + 1;
  }
  return false;
}

/** Whether the bytes arrive as they are with no encoding. */
export function survives(bytes: Buffer, { eightBit, fromLines, trailingSpace }: Hazards): boolean {
  if (!isLines(bytes) || hasLongLine(bytes) || (eightBit && !isAscii(bytes))) return false;
  if (!fromLines && !trailingSpace) return true;
  const text = bytes.toString('latin1');
  return !(fromLines && /^From /m.test(text)) && !(trailingSpace && /[ \t]$/m.test(text));
}

export const identityEncoding = (bytes: Buffer): Encoding => (isAscii(bytes) ? '7bit' : '8bit');

/** The user's choice stands unless it would damage the content. */
export function chooseEncoding(bytes: Buffer, isText: boolean, hazards: Hazards, wanted?: Encoding): Encoding {
  if (wanted === 'base64' || wanted === 'quoted-printable') return wanted;
  if (!wanted && !isText) return 'base64';
  if (survives(bytes, { ...hazards, eightBit: hazards.eightBit || wanted === '7bit' })) {
    return wanted ?? identityEncoding(bytes);
  }
  return isText && isLines(bytes) ? 'quoted-printable' : 'base64';
}

/** No line that comes out starts with `From ` or a dot, or ends in a blank, even at a soft break. */
function quotedPrintableLine(line: string): string {
  const escaped = line.replace(/[^\t -<>-~]|[ \t]$/g, hexEscape);
  const pieces: string[] = [];
  for (let at = 0; at < escaped.length; ) {
    const guard = escaped[at] === '.' || escaped.startsWith('From ', at) ? hexEscape(escaped.charAt(at++)) : '';
    let end = at + MAX_ENCODED_LINE - guard.length;
    if (end < escaped.length) {
      end--;
      if (escaped[end - 1] === '=') end -= 1;
      else if (escaped[end - 2] === '=') end -= 2;
    }
    pieces.push(guard + escaped.slice(at, end));
    at = end;
  }
  return pieces.join('=\n');
}

function base64Lines(bytes: Buffer): Buffer {
  const perLine = (MAX_ENCODED_LINE / 4) * 3;
  const lines = Buffer.alloc(Math.ceil(bytes.length / 3) * 4 + Math.ceil(bytes.length / perLine), LF);
  for (let from = 0, to = 0; from < bytes.length; from += perLine) {
    to += lines.write(bytes.toString('base64', from, from + perLine), to, 'latin1') + 1;
  }
  return lines;
}

export function encodeTransfer(bytes: Buffer, encoding: Encoding, isText: boolean): Buffer {
  if (encoding === 'base64') {
    // RFC 2045, 6.8: text is encoded with CRLF line ends.
    const needsCr = isText && isLines(bytes);
    return base64Lines(needsCr ? Buffer.from(bytes.toString('latin1').replaceAll('\n', '\r\n'), 'latin1') : bytes);
  }
  if (encoding !== 'quoted-printable') return bytes;
  const content = bytes.toString('latin1');
  return Buffer.from((isText ? content.split('\n') : [content]).map(quotedPrintableLine).join('\n'), 'latin1');
}
