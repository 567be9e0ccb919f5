// Splits part of an mbox or MMDF file into messages, by mutt's rules.
import { checksumWithin } from '../../system/checksum.ts';
import { wordsOf } from '../../system/words.ts';
import { Flag } from '../flags.ts';
import { CR, LF, MAX_HEADER_BYTES } from '../header-fields.ts';
import { countIn, HeaderScanner, type KeptHeaders, Noted, type ScannedHeaders } from '../header-scanner.ts';
import { countLineBreaks } from '../line-breaks.ts';
import type { Records, Row } from '../records.ts';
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
const MAX_CLOSING_BREAKS = 16;
const FROM = Buffer.from('From ');

export function scanMboxRange(job: MboxJob): Records {
  return new RangeScanner(job).scan();
}

const [LETTER_R, LETTER_O] = [82, 79];

function flagsOf(headers: ScannedHeaders): Flag {
  const { bytes, starts, ends } = headers;
  const at = starts[Noted.Status] ?? 0;
  // Most stored mail says just this, which needs no string.
  const isRead = ends[Noted.Status] === at + 3 && bytes[at] === LETTER_R && bytes[at + 1] === LETTER_O && bytes[at + 2] === LF;
  if (isRead && !headers.has(Noted.XStatus)) return Flag.Seen;
  return flagsInHeaders(headers.value(Noted.Status), headers.value(Noted.XStatus));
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
    const window = this.#window;
    let at = window.seek(start, USUAL_HEADER_BYTES);
    let first = headersStart(window.bytes, at);
    let headers = scanner.read(window.bytes, first);
    if (!headers.complete) {
      at = window.seek(start, MAX_HEADER_BYTES);
      first = headersStart(window.bytes, at);
      headers = scanner.read(window.bytes, first);
    }
    const isMmdf = this.#job.framing === 'mmdf';
    const lineStart = Math.min(isMmdf ? at + DELIMITER.length : at, first);
    const row = this.#add(headers, lineStart, first);
    const words = wordsOf(window.bytes);
    const { columns } = scanner.records.data;
    columns.flags[row] = flagsOf(headers);
    columns.stamp[row] = checksumWithin(words, at, headers.bodyStart, 0);
    const envelopeSum = scanner.checksumOf(row, checksumWithin(words, lineStart, first, 0));

    const bodyStart = start + headers.bodyStart - at;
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

  /** The separator line lies in `start..end` of the headers' bytes. */
  #add(headers: ScannedHeaders, start: number, end: number): Row {
    const hasSender = headers.has(Noted.From);
    const usual = hasSender ? usualDelivery(headers.bytes, start) : undefined;
    if (usual !== undefined) return this.#scanner.add('', headers, usual);
    const separator = parseSeparator(headers.bytes.toString('latin1', start, Math.min(end, start + MAX_SEPARATOR_BYTES)));
    const sender = separator?.sender && !hasSender ? `From: ${separator.sender}\n` : '';
    return this.#scanner.add('', headers, separator?.delivered, sender);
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
      const first = this.#window.seek(position, MAX_SEPARATOR_BYTES);
      const { bytes } = this.#window;
      for (let at = bytes.indexOf(FROM, first + 1); at > 0; at = bytes.indexOf(FROM, at + 1)) {
        const found = position + at - first;
        if (found >= stop) return stop;
        if (bytes[at - 1] === LF && (usualDelivery(bytes, at) !== undefined || this.#isSeparator(found))) return found;
      }
      position += Math.max(bytes.length - first - FROM.length, 1);
    }
    return stop;
  }

  #isSeparator(position: number): boolean {
    const text = this.#window.peek(position, MAX_SEPARATOR_BYTES);
    return parseSeparator(text) !== undefined || isUndatedSeparator(text, this.#job.undated);
  }

  /** Leaves out the line breaks at the end, which a later delivery may add to. */
  #identity(bodyStart: number, end: number, envelopeSum: number): number {
    const window = this.#window;
    let last = end;
    for (const lowest = Math.max(bodyStart, end - MAX_CLOSING_BREAKS); last > lowest; last--) {
      const byte = window.byteAt(last - 1);
      if (byte !== LF && byte !== CR) break;
    }
    const length = last - bodyStart;
    const at = window.seek(bodyStart, IDENTIFYING_BODY_BYTES);
    return checksumWithin(wordsOf(window.bytes), at, at + Math.min(length, IDENTIFYING_BODY_BYTES), envelopeSum - length);
  }

  #countLines(start: number, end: number): number {
    let lines = 0;
    for (let position = start; position < end; ) {
      const at = this.#window.seek(position, 1);
      const { bytes } = this.#window;
      const length = Math.min(bytes.length - at, end - position) | 0;
      lines += countLineBreaks(wordsOf(bytes), at, at + length);
      position += length;
    }
    return lines;
  }
}
