// Splits part of an mbox or MMDF file into messages, by mutt's rules.
import { checksum } from '../../system/checksum.ts';
import { CR, LF, MAX_HEADER_BYTES } from '../header-fields.ts';
import { countIn, HeaderScanner, type KeptHeaders, Noted } from '../header-scanner.ts';
import { countLineBreaks, wordsAround } from '../line-breaks.ts';
import type { Records } from '../records.ts';
import { flagsInHeaders, type Framing, headersStart } from './entry.ts';
import { FileWindow } from './file-window.ts';
import { DELIMITER, guessOpening, mmdfBody } from './mmdf-delimiter.ts';
import { isUndatedSeparator, MAX_SEPARATOR_BYTES, parseSeparator, usualDelivery } from './separator.ts';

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
    let first = headersStart(bytes);
    let headers = scanner.read(bytes, first);
    if (!headers.complete) {
      bytes = this.#window.from(start, MAX_HEADER_BYTES);
      first = headersStart(bytes);
      headers = scanner.read(bytes, first);
    }
    const isMmdf = this.#job.framing === 'mmdf';
    const lineStart = isMmdf ? DELIMITER.length : 0;
    const usual = headers.has(Noted.From) ? usualDelivery(bytes, lineStart) : undefined;
    const separator =
      usual === undefined
        ? parseSeparator(bytes.toString('latin1', lineStart, Math.min(first, lineStart + MAX_SEPARATOR_BYTES)))
        : undefined;
    if (separator?.sender && !headers.has(Noted.From)) {
      headers.kept = Buffer.concat([headers.kept, Buffer.from(`From: ${separator.sender}\n`, 'latin1')]);
    }
    const row = scanner.add('', headers, usual ?? separator?.delivered);
    const { columns } = scanner.records.data;
    columns.flags[row] = flagsInHeaders(headers.value(Noted.Status), headers.value(Noted.XStatus));
    columns.stamp[row] = checksum(bytes, 0, 0, headers.bodyStart);
    const envelopeSum = checksum(headers.kept, checksum(bytes, 0, lineStart, first));

    const bodyStart = start + headers.bodyStart;
    const length = countIn(headers.value(Noted.ContentLength));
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
        if (bytes[at - 1] === LF && (usualDelivery(bytes, at) !== undefined || this.#isSeparator(position + at)))
          return position + at;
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
    const tail = this.#window.peekBytes(end - tailLength, tailLength);
    let breaks = 0;
    while (tail[tailLength - 1 - breaks] === LF || tail[tailLength - 1 - breaks] === CR) breaks++;
    const length = end - bodyStart - breaks;
    const opening = this.#window.from(bodyStart, IDENTIFYING_BODY_BYTES);
    return checksum(opening, envelopeSum - length, 0, Math.min(length, IDENTIFYING_BODY_BYTES));
  }

  #countLines(start: number, end: number): number {
    let lines = 0;
    for (let position = start; position < end; ) {
      const bytes = this.#window.from(position, 1);
      const length = Math.min(bytes.length, end - position);
      lines += countLineBreaks(wordsAround(bytes), bytes.byteOffset, bytes.byteOffset + length);
      position += length;
    }
    return lines;
  }
}
