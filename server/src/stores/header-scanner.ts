// Turns a message's headers into a row of records. Every kind of store scans through this, so it makes next to no garbage.
import { type MailDate, parseDate } from '../message/date.ts';
import { parseMessageIds } from '../message/ids.ts';
import { checksumWithin, hashText } from '../system/checksum.ts';
import { copyWords, wordsOf } from '../system/words.ts';
import { fieldKey, HeaderFields, LF, MAX_HEADER_BYTES } from './header-fields.ts';
import { readUsualDate, readUsualIds } from './quick-values.ts';
import { emptyRecordData, Records, type Row } from './records.ts';

/** The lower-case names of the headers that rows keep. */
export type KeptHeaders = string[] | 'all';

/** The headers whose values the scan itself needs. When a message repeats one, the first counts up to `MessageId`. */
export const Noted = {
  Subject: 0,
  From: 1,
  Received: 2,
  MessageId: 3,
  Date: 4,
  References: 5,
  InReplyTo: 6,
  Lines: 7,
  ContentLength: 8,
  Status: 9,
  XStatus: 10,
} as const;
const notedNames =
  'subject from received message-id date references in-reply-to lines content-length status x-status'.split(' ');

/** A field's treatment is its number in `Noted`, or `UNNOTED`, with `KEEP` added if the row keeps it. */
const UNNOTED = 15;
const KEEP = 16;
const SEMICOLON = 59;

/** What one job of a scan usually needs. */
const BATCH_ROOM = { rows: 640, poolBytes: 2 ** 18, ancestors: 4096 };

/** Room for the hash of every id that a message's headers can hold. Only the part that gets used costs memory. */
let idHashes: Float64Array | undefined;

/** Good until the scanner's next `read`, and while the bytes that it read stay the same. */
export class ScannedHeaders {
  bodyStart = 0;
  /** False when the bytes ran out before the headers did. */
  complete = false;
  /** The start and the end of each run of fields that the row keeps, up to `runCount` numbers. */
  readonly runs: number[] = [];
  runCount = 0;
  keptLength = 0;
  /** Counted within what is kept. */
  subjectAt = 0;
  bytes: Buffer = Buffer.alloc(0);
  /** Where each noted value lies; an end of 0 stands for none. */
  readonly starts = new Int32Array(notedNames.length);
  readonly ends = new Int32Array(notedNames.length);

  has(noted: number): boolean {
    return this.ends[noted] !== 0;
  }

  /** The raw value, one character to a byte. */
  value(noted: number): string | undefined {
    return this.has(noted) ? this.bytes.toString('latin1', this.starts[noted], this.ends[noted]) : undefined;
  }

  /** Puts the hashes of a header's ids in `hashes` from `place` on, and returns the place after them. */
  readIds(noted: number, hashes: Float64Array, place: number): number {
    const next = readUsualIds(this.bytes, this.starts[noted] ?? 0, this.ends[noted] ?? 0, hashes, place);
    if (next >= 0) return next;
    const parsed = parseMessageIds(this.value(noted) ?? '').map(hashText);
    hashes.set(parsed, place);
    return place + parsed.length;
  }

  /** As `ancestorsOf` in `message`, but the nearest comes last. Returns how many it put in `hashes`. */
  readAncestors(hashes: Float64Array): number {
    const references = this.readIds(Noted.References, hashes, 0);
    const all = this.readIds(Noted.InReplyTo, hashes, references);
    if (references === 0 || all === references) return all;
    const parent = hashes[all - 1] ?? 0;
    hashes[references] = parent;
    return parent === hashes[references - 1] ? references : references + 1;
  }

  /** RFC 5322, 3.6.7: a Received field ends with a semicolon and a date. */
  date(noted: typeof Noted.Date | typeof Noted.Received): MailDate | undefined {
    const { bytes } = this;
    const first = this.starts[noted] ?? 0;
    const end = this.ends[noted] ?? 0;
    let start = noted === Noted.Date ? first : end;
    while (start > first && bytes[start - 1] !== SEMICOLON) start--;
    if (end === 0 || (noted === Noted.Received && start === first)) return undefined;
    const date = { seconds: 0, zone: 0 };
    return readUsualDate(bytes, start, end, date) ? date : parseDate(bytes.toString('latin1', start, end).trim());
  }
}

export class HeaderScanner {
  readonly records = new Records(emptyRecordData(BATCH_ROOM.rows, BATCH_ROOM.poolBytes, BATCH_ROOM.ancestors));
  readonly #treatments = new Map<number, number>();
  readonly #otherwise: number;
  readonly #headers = new ScannedHeaders();
  #pool = this.records.data.pool;
  #poolWords = new DataView(this.#pool.buffer);

  constructor(kept: KeptHeaders) {
    const keepsAll = kept === 'all';
    this.#otherwise = UNNOTED + (keepsAll ? KEEP : 0);
    for (const name of keepsAll ? [] : kept) this.#treatments.set(fieldKey(name), UNNOTED + KEEP);
    for (const [noted, name] of notedNames.entries()) {
      this.#treatments.set(fieldKey(name), noted + (keepsAll || kept.includes(name) ? KEEP : 0));
    }
  }

  /** Reads the headers that begin at `start`. */
  read(message: Buffer, start = 0): ScannedHeaders {
    const bytes = message.length > MAX_HEADER_BYTES ? message.subarray(0, MAX_HEADER_BYTES) : message;
    const fields = new HeaderFields(bytes, start);
    const headers = this.#headers;
    const { starts, ends, runs } = headers;
    for (let noted = 0; noted < ends.length; noted++) starts[noted] = ends[noted] = 0;
    headers.subjectAt = 0;
    let length = 0;
    let count = 0;
    while (fields.next()) {
      const treatment = this.#treatments.get(fields.key) ?? this.#otherwise;
      const noted = treatment & UNNOTED;
      if (noted !== UNNOTED && (noted > Noted.MessageId || ends[noted] === 0)) {
        starts[noted] = fields.valueStart;
        ends[noted] = fields.end;
        if (noted === Noted.Subject) headers.subjectAt = length + fields.valueStart - fields.start;
      }
      if (treatment < KEEP) continue;
      if (count > 0 && runs[count - 1] === fields.start) count--;
      else runs[count++] = fields.start;
      runs[count++] = fields.end;
      length += fields.end - fields.start;
    }
    headers.bytes = bytes;
    headers.bodyStart = fields.bodyStart;
    headers.complete = fields.complete;
    headers.runCount = count;
    headers.keptLength = length;
    return headers;
  }

  /**
   * Adds a row. `delivered` is the time of arrival, where the store knows it better than the headers do, and `more` is
   * whole fields in Latin-1 to keep as well.
   */
  add(name: string, headers: ScannedHeaders, delivered?: number, more = ''): Row {
    const { bytes, runs, runCount, starts, ends } = headers;
    const ending = runCount > 0 && bytes[(runs[runCount - 1] ?? 0) - 1] !== LF ? `\n${more}` : more;
    const hashes = (idHashes ??= new Float64Array(MAX_HEADER_BYTES));
    const count = headers.readAncestors(hashes);
    const row = this.records.addBlank(name, headers.keptLength + ending.length, count);
    const { columns, ancestors, ancestorsLength } = this.records.data;
    for (let at = 0; at < count; at++) ancestors[ancestorsLength - 1 - at] = hashes[at] ?? 0;
    this.#keep(headers, ending);
    const sent = headers.date(Noted.Date);
    const received = delivered ?? headers.date(Noted.Received)?.seconds ?? sent?.seconds ?? 0;
    columns.date[row] = sent?.seconds ?? received;
    columns.zone[row] = sent?.zone ?? 0;
    columns.received[row] = received;
    columns.lines[row] = countIn(headers.value(Noted.Lines)) ?? 0;
    columns.idHash[row] = headers.readIds(Noted.MessageId, hashes, 0) > 0 ? (hashes[0] ?? 0) : 0;
    const subjectStart = starts[Noted.Subject] ?? 0;
    const subjectEnd = ends[Noted.Subject] ?? 0;
    columns.subjectAt[row] = headers.subjectAt;
    columns.subjectLength[row] = subjectEnd - subjectStart;
    columns.subjectHash[row] = checksumWithin(wordsOf(bytes), subjectStart, subjectEnd, 0);
    return row;
  }

  /** Of the headers that a row keeps. */
  checksumOf(row: Row, seed: number): number {
    const { headersAt, headersLength } = this.records.data.columns;
    const start = (headersAt[row] ?? 0) | 0;
    return checksumWithin(this.#poolWords, start, start + ((headersLength[row] ?? 0) | 0), seed);
  }

  /** Fills the headers of the last row. */
  #keep({ bytes, runs, runCount, keptLength }: ScannedHeaders, ending: string): void {
    const { pool, poolLength } = this.records.data;
    if (pool !== this.#pool) [this.#pool, this.#poolWords] = [pool, new DataView(pool.buffer)];
    const words = wordsOf(bytes);
    let to = poolLength - keptLength - ending.length;
    for (let run = 0; run < runCount; run += 2) {
      to = copyWords(words, runs[run] ?? 0, runs[run + 1] ?? 0, this.#poolWords, to);
    }
    for (let at = 0; at < ending.length; at++) pool[to + at] = ending.charCodeAt(at);
  }
}

/** The value of a header that holds a count, such as Lines. */
export function countIn(value: string | undefined): number | undefined {
  return value && /^\s*\d{1,15}\s*$/.test(value) ? Number(value) : undefined;
}
