// One message as it lies in an mbox: the separator, headers that hold its flags, the quoted body, and an empty line.
import { Flag, type FlagLetters, flagsFromLetters, respell, settled } from '../flags.ts';
import { CR, fieldKey, HeaderFields, LF } from '../header-fields.ts';
import type { NewMessage } from '../store.ts';
import { quoted, separatorLine, unquoted } from './separator.ts';

const statusLetters: FlagLetters = { R: Flag.Seen, O: Flag.Old };
const extraLetters: FlagLetters = { A: Flag.Replied, F: Flag.Flagged, D: Flag.Deleted, T: Flag.Draft };

const flagHeaders = [
  { name: 'Status', letters: statusLetters },
  { name: 'X-Status', letters: extraLetters },
];

export const storableFlags: Flag = flagsFromLetters('ROAFDT', { ...statusLetters, ...extraLetters });

export function flagsInHeaders(status = '', extra = ''): Flag {
  const replied = status.includes('r') ? Flag.Replied : 0;
  return settled(flagsFromLetters(status, statusLetters) | flagsFromLetters(extra, extraLetters) | replied);
}

export const afterFirstLine = (bytes: Buffer): number => bytes.indexOf(LF) + 1 || bytes.length;

/**
 * `head` is an entry's separator line and headers, up to its body. Only the flag headers change, and of those only
 * the ones that must. A new one goes last, or first if the headers lack a proper end.
 */
export function withFlags(head: Buffer, flags: Flag): Buffer {
  const start = afterFirstLine(head);
  const lineBreak = head[start - 2] === CR ? '\r\n' : '\n';
  // Other programs expect read mail to be old as well, and some spell Replied as `r`.
  const wanted = flags & Flag.Seen ? flags | Flag.Old : flags;
  const spell = (text: string, letters: FlagLetters) => {
    const spelt = respell(flags & Flag.Replied ? text : text.replace('r', ''), wanted, letters);
    return text.includes('R') ? spelt : spelt.replace('OR', 'RO');
  };
  let result = head[start - 1] === LF ? head : Buffer.concat([head, Buffer.from('\n')]);
  for (const { name, letters } of flagHeaders) {
    const fields = new HeaderFields(result, afterFirstLine(result));
    let last: { start: number; end: number; value: string } | undefined;
    let repeats = 0;
    while (fields.next()) {
      if (fields.key !== fieldKey(name)) continue;
      last = { start: fields.start, end: fields.end, value: fields.value().trim() };
      repeats++;
    }
    const place = fields.complete ? fields.end : afterFirstLine(result);
    const { start: from = place, end: to = place, value = '' } = last ?? {};
    const spelt = spell(value, letters);
    const unchanged = letters === statusLetters && flagsInHeaders(value) === flagsInHeaders(spelt);
    if (unchanged || spelt === value) continue;
    // Removing the last of several would bring the one before it into force.
    const line = spelt || repeats > 1 ? `${name}: ${spelt}${lineBreak}` : '';
    result = Buffer.concat([result.subarray(0, from), Buffer.from(line, 'latin1'), result.subarray(to)]);
  }
  return result;
}

/** The message in an entry. */
export function unframed(entry: Buffer): Buffer {
  const message = entry.subarray(afterFirstLine(entry));
  const emptyLine = /\n(\r?\n)$/.exec(message.toString('latin1', Math.max(message.length - 3, 0)))?.[1] ?? '';
  return unquoted(message.subarray(0, message.length - emptyLine.length));
}

/** These describe the message as it lay in another mailbox. A wrong Content-Length could swallow the next message. */
const staleKeys = ['status', 'x-status', 'content-length'].map(fieldKey);

export function framed({ bytes, flags, received = Date.now() / 1000 }: NewMessage): Buffer {
  const message = quoted(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const whole = message.at(-1) === LF ? message : Buffer.concat([message, Buffer.from('\n')]);
  const fields = new HeaderFields(whole);
  const kept: Buffer[] = [];
  let copied = 0;
  let sender = '';
  while (fields.next()) {
    if (fields.key === fieldKey('return-path')) sender ||= fields.value().replace(/[<>\s]/g, '');
    if (!staleKeys.includes(fields.key)) continue;
    kept.push(whole.subarray(copied, fields.start));
    copied = fields.end;
  }
  const head = Buffer.concat([
    Buffer.from(separatorLine(sender, received)),
    ...kept,
    whole.subarray(copied, fields.bodyStart),
  ]);
  return Buffer.concat([withFlags(head, flags & ~Flag.Deleted), whole.subarray(fields.bodyStart), Buffer.from('\n')]);
}
