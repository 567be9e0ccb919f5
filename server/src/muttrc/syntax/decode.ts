import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../text/charset.ts';

/** The first characters of a muttrc are ASCII, so even without a byte-order mark their zero bytes give UTF-16 away. */
function markedCharset([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0))
    return third === 0 && fourth === 0 ? 'utf-32le' : 'utf-16le';
  if (first === 0 && second === 0) return 'utf-32be';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

/** A file's own mark decides, then `charset`. Otherwise each line is UTF-8 if it can be, and else Latin-1. */
export async function decodeMuttrc(content: Uint8Array | string, charset: string): Promise<string> {
  return (typeof content === 'string' ? content : await decodeBytes(content, charset)).replace(/^\ufeff+/, '');
}

async function decodeBytes(bytes: Uint8Array, charset: string): Promise<string> {
  const label = markedCharset(bytes) ?? charset;
  if (label) return decodeText(bytes, label);
  if (isUtf8(bytes)) return Buffer.from(bytes).toString();
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[^\r\n]+/g, (text) => {
      const line = Buffer.from(text, 'latin1');
      return isUtf8(line) ? line.toString() : decodeText(line, 'windows-1252');
    });
}
