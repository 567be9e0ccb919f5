// Chooses the charset that text goes out in.
import iconv from 'iconv-lite';
import type { Config } from '../../muttrc/config.ts';
import { decodeText } from '../../text/charset.ts';

export const isAsciiText = (text: string): boolean => !/[^\0-\x7f]/.test(text);

export const charsetList = (setting: string): string[] =>
  setting
    .toLowerCase()
    .split(/[:\s]+/)
    .filter(Boolean)
    .map((name) => (name === 'utf8' ? 'utf-8' : name));

/** Nothing if the charset lacks a character, is unknown, or writes line ends its own way (RFC 2046, 4.1.1). */
export function encodeIn(text: string, charset: string): Buffer | undefined {
  if (charset === 'utf-8') return Buffer.from(text);
  if (!/^[\w.-]+$/.test(charset) || !iconv.encodingExists(charset)) return undefined;
  if (iconv.encode('a+\n', charset).toString('latin1') !== 'a+\n') return undefined;
  const bytes = iconv.encode(text, charset);
  // Readers take some labels for a wider charset, as ISO-8859-1 for Windows-1252, so both readings must agree.
  const fits = !text.includes('\ufffd') && iconv.decode(bytes, charset) === text && decodeText(bytes, charset) === text;
  return fits ? bytes : undefined;
}

/** In the first of $send_charset that fits. UTF-8 is the last resort, so no character is ever lost. */
export function encodeForSending(text: string, config: Config): { charset: string; bytes: Buffer } {
  if (isAsciiText(text)) return { charset: 'us-ascii', bytes: Buffer.from(text) };
  for (const charset of charsetList(config.get('send_charset'))) {
    const bytes = encodeIn(text, charset);
    if (bytes) return { charset, bytes };
  }
  return { charset: 'utf-8', bytes: Buffer.from(text) };
}
