// Splits part of an mbox or MMDF file into messages, by mutt's rules.
import { checksum } from '../../system/checksum.ts';
import { LF, MAX_HEADER_BYTES } from '../header-fields.ts';
import { countIn, HeaderScanner, type KeptHeaders } from '../header-scanner.ts';
import type { Records } from '../records.ts';
import { flagsInHeaders, type Framing, headersStart } from './entry.ts';
import { FileWindow } from './file-window.ts';
import { DELIMITER, guessOpening, mmdfBody } from './mmdf-delimiter.ts';
import { isUndatedSeparator, MAX_SEPARATOR_BYTES, parseSeparator } from './separator.ts';

/** Covers the messages that start in `start..stop`, however far the last one runs. */
export interface MboxJob {
  kind: 'mbox';
  framing: Framing;
  /** An open descriptor, which all threads share. */
  file: number;
  size: number;
  start: number;
  stop: number;
  /** Whether a message is known to start at `start`. */
  aligned: boolean;
  /** Whether the file's first separator lacks a date. */
  undated: boolean;
  keptHeaders: KeptHeaders;
}

const USUAL_HEADER_BYTES = 2 ** 15;
/** How much of the body helps to tell messages with the same envelope apart. */
const IDENTIFYING_BODY_BYTES = 512;
const FROM = Buffer.from('From ');

export function scanMboxRange(job: MboxJob): Records {
  return new RangeScanner(job).scan();
}

class RangeScanner {
  readonly #job: MboxJob;
  readonly #window: FileWindow;
  readonly #scanner: HeaderScanner;

  constructor(job: MboxJob) {
    this.#job = job;
    this.#window = new FileWindow(job.file, job.size);
    this.#scanner = new HeaderScanner(job.keptHeaders);
  }

  scan(): Records {
    const { start, stop, aligned, framing } = this.#job;
    let position = start;
    if (!aligned)
      position = framing === 'mmdf' ? guessOpening(this.#window, start, stop) : this.#nextSeparator(start, stop);
    while (position < stop) position = this.#scanMessage(position);
    return this.#scanner.records;
  }

  /** Returns where the next message starts. */
  #scanMessage(start: number): number {
    const scanner = this.#scanner;
    let bytes = this.#window.from(start, USUAL_HEADER_BYTES);
    let headers = scanner.read(bytes, headersStart(bytes));
    if (!headers.complete) {
      bytes = this.#window.from(start, MAX_HEADER_BYTES);
      headers = scanner.read(bytes, headersStart(bytes));
    }
    const isMmdf = this.#job.framing === 'mmdf';
    const line = bytes.subarray(isMmdf ? DELIMITER.length : 0, headersStart(bytes));
    const separator = parseSeparator(line.toString('latin1', 0, MAX_SEPARATOR_BYTES));
    if (separator?.sender && !headers.values.has('from')) {
      headers.kept = Buffer.concat([headers.kept, Buffer.from(`From: ${separator.sender}\n`, 'latin1')]);
    }
    const row = scanner.add('', headers, separator?.delivered);
    const { columns } = scanner.records.data;
    columns.flags[row] = flagsInHeaders(headers.values.get('status'), headers.values.get('x-status'));
    columns.stamp[row] = checksum(bytes.subarray(0, headers.bodyStart));
    const envelopeSum = checksum(headers.kept, checksum(line));

    const bodyStart = start + headers.bodyStart;
    const length = countIn(headers.values.get('content-length'));
    const declared = isMmdf ? mmdfBody(this.#window, bodyStart, length) : this.#declaredBody(bodyStart, length);
    const end = declared?.end ?? this.#nextSeparator(bodyStart, this.#window.size);
    const size = declared?.size ?? Math.max(end - bodyStart - 1, 0);
    columns.size[row] = size;
    columns.place[row] = start;
    columns.extent[row] = end - start;
    columns.identity[row] = this.#identity(bodyStart, isMmdf ? bodyStart + size : end, envelopeSum);
    // The empty line before the next separator is no part of the body.
    columns.lines[row] ||= this.#countLines(bodyStart, bodyStart + size);
    return end;
  }

  /** Content-Length counts only if it leads to a line break and then `From `, or to the end of the file. */
  #declaredBody(bodyStart: number, size = 0): { size: number; end: number } | undefined {
    if (!size || bodyStart + size >= this.#window.size) return undefined;
    const gap = /^(\r?\n)(?:From |$)/.exec(this.#window.peek(bodyStart + size, 8))?.[1];
    const end = bodyStart + size + (gap?.length ?? 0);
    return gap && (end === this.#window.size || this.#isSeparator(end)) ? { size, end } : undefined;
  }

  /** The first separator that starts in `from..stop`, or else `stop`. `from` is above 0. */
  #nextSeparator(from: number, stop: number): number {
    for (let position = from - 1; position + 1 < stop; ) {
      const bytes = this.#window.from(position, MAX_SEPARATOR_BYTES);
      for (let at = bytes.indexOf(FROM, 1); at > 0; at = bytes.indexOf(FROM, at + 1)) {
        if (position + at >= stop) return stop;
        if (bytes[at - 1] === LF && this.#isSeparator(position + at)) return position + at;
      }
      position += Math.max(bytes.length - FROM.length, 1);
    }
    return stop;
  }

  #isSeparator(position: number): boolean {
    const text = this.#window.peek(position, MAX_SEPARATOR_BYTES);
    return parseSeparator(text) !== undefined || isUndatedSeparator(text, this.#job.undated);
  }

  /** Leaves out the line breaks at the end, which a later delivery may add to. */
  #identity(bodyStart: number, end: number, envelopeSum: number): number {
    const tailLength = Math.min(end - bodyStart, 16);
    const breaks = /[\r\n]*$/.exec(this.#window.peek(end - tailLength, tailLength))?.[0].length ?? 0;
    const length = end - bodyStart - breaks;
    const opening = this.#window.from(bodyStart, IDENTIFYING_BODY_BYTES);
    return checksum(opening.subarray(0, Math.min(length, IDENTIFYING_BODY_BYTES)), envelopeSum - length);
  }

  #countLines(start: number, end: number): number {
    let lines = 0;
    for (let position = start; position < end; ) {
      const bytes = this.#window.from(position, 1).subarray(0, end - position);
      lines += countLineBreaks(bytes);
      position += bytes.length;
    }
    return lines;
  }
}

/** Tests four bytes at a time: after the XOR a line break is a zero byte, and the sum leaves only its top bit clear. */
function countLineBreaks(bytes: Buffer): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const { length } = bytes;
  let count = 0;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    const word = view.getInt32(at, true) ^ 0x0a0a0a0a;
    const zeros = ~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) & 0x80808080;
    count += Math.imul(zeros >>> 7, 0x01010101) >>> 24;
  }
  for (; at < length; at++) if (bytes[at] === LF) count++;
  return count;
}
