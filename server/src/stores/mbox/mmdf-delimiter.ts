// The line of four Control-A characters that opens and closes each message in an MMDF file.
import type { FileWindow } from './file-window.ts';

export const DELIMITER = '\x01\x01\x01\x01\n';
const AFTER_A_LINE = Buffer.from(`\n${DELIMITER}`);
/** How many line breaks may stray between one message's closing delimiter and the next one's opening. */
const MAX_STRAY_BREAKS = 32;

export const startsWithDelimiter = (bytes: Buffer): boolean =>
  bytes[0] === 1 && bytes.toString('latin1', 0, DELIMITER.length) === DELIMITER;

export function withoutClosing(bytes: Buffer): Buffer {
  const at = bytes.lastIndexOf(DELIMITER);
  const rest = bytes.subarray(at + DELIMITER.length);
  const closes = at >= 0 && (at === 0 || bytes[at - 1] === 10) && rest.every((byte) => byte === 10);
  return closes ? bytes.subarray(0, at) : bytes;
}

/** The first delimiter line that starts in `from..stop`, or else `stop`. `from` is above 0. */
function nextDelimiter(window: FileWindow, from: number, stop: number): number {
  for (let position = from - 1; position + 1 < stop; ) {
    const bytes = window.from(position, 2 * AFTER_A_LINE.length);
    const at = bytes.indexOf(AFTER_A_LINE);
    if (at >= 0) return Math.min(position + at + 1, stop);
    position += Math.max(bytes.length - DELIMITER.length, 1);
  }
  return stop;
}

/** Where the next message starts. A delimiter with text straight after it opens one, whose forerunner was cut short. */
function openingFrom(window: FileWindow, delimiter: number): number {
  const after = Math.min(delimiter + DELIMITER.length, window.size);
  const text = window.peek(after, MAX_STRAY_BREAKS + DELIMITER.length);
  const rest = text.replace(/^\n+/, '');
  const next = after + text.length - rest.length;
  return next === window.size || rest.startsWith(DELIMITER) ? next : delimiter;
}

/** Where a message probably starts, from a place that may be anywhere in another. */
export function guessOpening(window: FileWindow, from: number, stop: number): number {
  const delimiter = nextDelimiter(window, from, stop);
  return delimiter < stop ? openingFrom(window, delimiter) : stop;
}

/** The body's size, and where the entry ends. A Content-Length counts only if it leads to a delimiter. */
export function mmdfBody(window: FileWindow, bodyStart: number, length = 0): { size: number; end: number } {
  const isRight = length > 0 && window.peek(bodyStart + length - 1, AFTER_A_LINE.length) === `\n${DELIMITER}`;
  const closing = isRight ? bodyStart + length : nextDelimiter(window, bodyStart, window.size);
  return { size: closing - bodyStart, end: openingFrom(window, closing) };
}
