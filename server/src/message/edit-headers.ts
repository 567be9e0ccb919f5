// Changes one header of a message, leaving every other byte as it is.
import { asBuffer } from '../text/charset.ts';
import { readHeaderBlock } from './headers.ts';

const [LF, CR] = [10, 13];

/** 45 bytes make an encoded word of 72 characters, within the 75 of RFC 2047, 2. */
const WORD_BYTES = 45;

/** Free text as a header value: as it is if that is safe, else as encoded words that split no character. */
export function encodeHeaderText(text: string): string {
  if (/^[ -~]{0,900}$/.test(text) && !text.includes('=?')) return text;
  const pieces: string[] = [];
  let piece = '';
  for (const character of text) {
    if (Buffer.byteLength(piece + character) > WORD_BYTES) {
      pieces.push(piece);
      piece = '';
    }
    piece += character;
  }
  return [...pieces, piece].map((each) => `=?utf-8?B?${Buffer.from(each).toString('base64')}?=`).join('\n ');
}

/**
 * The message with `value` in place of all its headers called `name`, or without them if there is no value.
 * A line break in `value` folds it, and so can never start another header.
 */
export function withHeader(message: Uint8Array, name: string, value: string | undefined): Buffer {
  const bytes = asBuffer(message);
  const { headers } = readHeaderBlock(bytes, 0, bytes.length);
  const named = headers.filter((header) => header.name.toLowerCase() === name.toLowerCase());
  const place = named[0]?.start ?? headers.at(-1)?.end ?? 0;
  const parts = [bytes.subarray(0, place)];
  if (value !== undefined) {
    const newline = bytes[bytes.indexOf(LF) - 1] === CR ? '\r\n' : '\n';
    const unfinishedLine = named.length === 0 && place > 0 && bytes[place - 1] !== LF;
    const lacksHead = headers.length === 0 && bytes[0] !== LF && bytes[0] !== CR;
    const folded = value.trim().replace(/[\r\n]\s*/g, `${newline} `);
    parts.push(Buffer.from(`${unfinishedLine ? newline : ''}${name}: ${folded}${newline}${lacksHead ? newline : ''}`));
  }
  let from = place;
  for (const { start, end } of named) {
    parts.push(bytes.subarray(from, start));
    from = end;
  }
  return Buffer.concat([...parts, bytes.subarray(from)]);
}
