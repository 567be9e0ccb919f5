// Turns a message's headers into a row of records. Every kind of store scans through this, so it makes next to no garbage.
import { type MailDate, parseDate } from '../message/date.ts';
import { parseMessageIds } from '../message/ids.ts';
import { hashText } from '../system/checksum.ts';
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
const BATCH_ROOM = { rows: 512, poolBytes: 2 ** 18, ancestors: 4096 };

let keptBytes: Buffer | undefined;

/** Good until the scanner's next `read`, and while the bytes that it read stay the same. */
export class ScannedHeaders {
  bodyStart = 0;
  /** False when the bytes ran out before the headers did. */
  complete = false;
  kept: Uint8Array = new Uint8Array(0);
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

  /** The hashes of the ids in a header, in the order written. */
  ids(noted: number): number[] {
    const hashes: number[] = [];
    if (!this.has(noted) || readUsualIds(this.bytes, this.starts[noted] ?? 0, this.ends[noted] ?? 0, hashes))
      return hashes;
    return parseMessageIds(this.value(noted) ?? '').map(hashText);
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

/** As `ancestorsOf` in `message`, for hashes. It uses up its arguments. */
function nearestFirst(references: number[], inReplyTo: number[]): number[] {
  const parent = inReplyTo.at(-1);
  if (references.length > 0 && parent !== undefined && parent !== references.at(-1)) references.push(parent);
  return (references.length > 0 ? references : inReplyTo).reverse();
}

export class HeaderScanner {
  readonly records = new Records(emptyRecordData(BATCH_ROOM.rows, BATCH_ROOM.poolBytes, BATCH_ROOM.ancestors));
  readonly #treatments = new Map<number, number>();
  readonly #otherwise: number;
  readonly #headers = new ScannedHeaders();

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
    const kept = (keptBytes ??= Buffer.allocUnsafe(MAX_HEADER_BYTES + 1));
    const fields = new HeaderFields(bytes, start);
    const headers = this.#headers;
    const { starts, ends } = headers;
    for (let noted = 0; noted < ends.length; noted++) starts[noted] = ends[noted] = 0;
    headers.subjectAt = 0;
    let length = 0;
    // Neighbours that are kept are copied together.
    let runStart = 0;
    let runEnd = 0;
    const copyRun = () => {
      if (runEnd > runStart)
        kept.set(new Uint8Array(bytes.buffer, bytes.byteOffset + runStart, runEnd - runStart), length);
      length += runEnd - runStart;
    };
    while (fields.next()) {
      const treatment = this.#treatments.get(fields.key) ?? this.#otherwise;
      const noted = treatment & UNNOTED;
      if (noted !== UNNOTED && (noted > Noted.MessageId || ends[noted] === 0)) {
        starts[noted] = fields.valueStart;
        ends[noted] = fields.end;
        if (noted === Noted.Subject) headers.subjectAt = length + runEnd - runStart + fields.valueStart - fields.start;
      }
      if (treatment < KEEP) continue;
      if (fields.start !== runEnd) {
        copyRun();
        runStart = fields.start;
      }
      runEnd = fields.end;
    }
    copyRun();
    if (length > 0 && kept[length - 1] !== LF) kept[length++] = LF;
    headers.bytes = bytes;
    headers.bodyStart = fields.bodyStart;
    headers.complete = fields.complete;
    headers.kept = new Uint8Array(kept.buffer, kept.byteOffset, length);
    return headers;
  }

  /** Adds a row. `delivered` is the time of arrival, where the store knows it better than the headers do. */
  add(name: string, headers: ScannedHeaders, delivered?: number): Row {
    const row = this.records.add(
      name,
      headers.kept,
      nearestFirst(headers.ids(Noted.References), headers.ids(Noted.InReplyTo)),
    );
    const sent = headers.date(Noted.Date);
    const received = delivered ?? headers.date(Noted.Received)?.seconds ?? sent?.seconds ?? 0;
    const { columns } = this.records.data;
    columns.date[row] = sent?.seconds ?? received;
    columns.zone[row] = sent?.zone ?? 0;
    columns.received[row] = received;
    columns.lines[row] = countIn(headers.value(Noted.Lines)) ?? 0;
    columns.idHash[row] = headers.ids(Noted.MessageId)[0] ?? 0;
    columns.subjectAt[row] = headers.subjectAt;
    columns.subjectLength[row] = (headers.ends[Noted.Subject] ?? 0) - (headers.starts[Noted.Subject] ?? 0);
    return row;
  }
}

/** The value of a header that holds a count, such as Lines. */
export function countIn(value: string | undefined): number | undefined {
  return value && /^\s*\d{1,15}\s*$/.test(value) ? Number(value) : undefined;
}
