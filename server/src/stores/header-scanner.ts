// Turns a message's headers into a row of records. Every kind of store scans through this.
import { parseDate } from '../message/date.ts';
import { ancestorsOf, parseMessageIds } from '../message/ids.ts';
import { hashText } from '../system/checksum.ts';
import { fieldKey, HeaderFields, LF, MAX_HEADER_BYTES } from './header-fields.ts';
import { emptyRecordData, Records, type Row } from './records.ts';

/** The lower-case names of the headers that rows keep. */
export type KeptHeaders = string[] | 'all';

/** The headers whose values the scan itself needs, and which one counts when a message repeats it. */
const noted = {
  subject: 'first',
  from: 'first',
  received: 'first',
  date: 'last',
  'message-id': 'first',
  references: 'last',
  'in-reply-to': 'last',
  lines: 'last',
  'content-length': 'last',
  status: 'last',
  'x-status': 'last',
} as const;

type NotedName = keyof typeof noted;

interface Treatment {
  keep: boolean;
  note?: NotedName;
}

export interface ScannedHeaders {
  bodyStart: number;
  /** False when the bytes ran out before the headers did. */
  complete: boolean;
  values: Map<NotedName, string>;
  /** The kept fields, good until the next `read`. */
  kept: Uint8Array;
  subjectAt: number;
  subjectLength: number;
}

/** What one job of a scan usually needs. */
const BATCH_ROOM = { rows: 512, poolBytes: 2 ** 19, ancestors: 4096 };

let keptBytes: Buffer | undefined;

export class HeaderScanner {
  readonly records = new Records(emptyRecordData(BATCH_ROOM.rows, BATCH_ROOM.poolBytes, BATCH_ROOM.ancestors));
  readonly #treatments = new Map<number, Treatment>();
  readonly #otherwise: Treatment;

  constructor(kept: KeptHeaders) {
    const keepsAll = kept === 'all';
    this.#otherwise = { keep: keepsAll };
    for (const name of keepsAll ? [] : kept) this.#treatments.set(fieldKey(name), { keep: true });
    for (const note of Object.keys(noted) as NotedName[]) {
      this.#treatments.set(fieldKey(note), { keep: keepsAll || kept.includes(note), note });
    }
  }

  /** Reads the headers that begin at `start`. */
  read(message: Buffer, start = 0): ScannedHeaders {
    const bytes = message.length > MAX_HEADER_BYTES ? message.subarray(0, MAX_HEADER_BYTES) : message;
    const kept = (keptBytes ??= Buffer.allocUnsafe(MAX_HEADER_BYTES + 1));
    const fields = new HeaderFields(bytes, start);
    const values = new Map<NotedName, string>();
    let length = 0;
    let subjectAt = 0;
    let subjectLength = 0;
    while (fields.next()) {
      const { keep, note } = this.#treatments.get(fields.key) ?? this.#otherwise;
      if (note && (noted[note] === 'last' || !values.has(note))) {
        values.set(note, fields.value());
        if (note === 'subject') {
          subjectAt = length + fields.valueStart - fields.start;
          subjectLength = fields.end - fields.valueStart;
        }
      }
      if (keep) length += bytes.copy(kept, length, fields.start, fields.end);
    }
    if (length > 0 && kept[length - 1] !== LF) kept[length++] = LF;
    const { bodyStart, complete } = fields;
    return { bodyStart, complete, values, kept: kept.subarray(0, length), subjectAt, subjectLength };
  }

  /** Adds a row. `delivered` is the time of arrival, where the store knows it better than the headers do. */
  add(name: string, headers: ScannedHeaders, delivered?: number): Row {
    const { values } = headers;
    const idsIn = (header: NotedName) => (values.has(header) ? parseMessageIds(values.get(header) ?? '') : []);
    const ancestors = ancestorsOf(idsIn('references'), idsIn('in-reply-to')).map(hashText);
    const row = this.records.add(name, headers.kept, ancestors);
    const sent = parseDate(values.get('date')?.trim() ?? '');
    const received = delivered ?? relayTime(values.get('received') ?? '') ?? sent?.seconds ?? 0;
    const [id] = idsIn('message-id');
    const { columns } = this.records.data;
    columns.date[row] = sent?.seconds ?? received;
    columns.zone[row] = sent?.zone ?? 0;
    columns.received[row] = received;
    columns.lines[row] = countIn(values.get('lines')) ?? 0;
    columns.idHash[row] = id ? hashText(id) : 0;
    columns.subjectAt[row] = headers.subjectAt;
    columns.subjectLength[row] = headers.subjectLength;
    return row;
  }
}

/** RFC 5322 section 3.6.7: a Received field ends with a semicolon and a date. */
function relayTime(received: string): number | undefined {
  const semicolon = received.lastIndexOf(';');
  return semicolon < 0 ? undefined : parseDate(received.slice(semicolon + 1).trim())?.seconds;
}

/** The value of a header that holds a count, such as Lines. */
export function countIn(value: string | undefined): number | undefined {
  return value && /^\s*\d{1,15}\s*$/.test(value) ? Number(value) : undefined;
}
