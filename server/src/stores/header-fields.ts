// Finds header fields in bytes without decoding or copying them.
import { MAX_INPUT_BYTES } from './kernel/terms.ts';

/** A scan reads no more of a message's headers than this. */
export const MAX_HEADER_BYTES = MAX_INPUT_BYTES;

export const LF = 10;
export const CR = 13;
const TAB = 9;
const SPACE = 32;
const COLON = 58;

const mixName = (key: number, byte: number): number => (Math.imul(key, 16777619) ^ (byte | 32)) & 0x3fffffff;

/** A small number that stands for a field name in any case. */
export function fieldKey(name: string): number {
  let key = 0;
  for (let at = 0; at < name.length; at++) key = mixName(key, name.charCodeAt(at));
  return key;
}

/** The value of a header that holds a count, such as Lines. */
export function countIn(value: string | undefined): number | undefined {
  return value && /^\s*\d{1,15}\s*$/.test(value) ? Number(value) : undefined;
}

const isBlank = (byte: number | undefined): boolean => byte === SPACE || byte === TAB;

/** Steps through the fields at the start of a message. They end at an empty line, or at a line that is no field. */
export class HeaderFields {
  key = 0;
  start = 0;
  valueStart = 0;
  /** After the current field's last line break. Once `next` has returned false, where the fields end. */
  end: number;
  readonly #bytes: Buffer;

  constructor(bytes: Buffer, start = 0) {
    this.#bytes = bytes;
    this.end = start;
  }

  next(): boolean {
    const bytes = this.#bytes;
    const { length } = bytes;
    for (;;) {
      const start = this.end;
      let key = 0;
      let at = start;
      for (let byte = bytes[at] ?? 0; byte > SPACE && byte !== COLON; byte = bytes[++at] ?? 0) key = mixName(key, byte);
      while (isBlank(bytes[at])) at++;
      const isField = bytes[at] === COLON;
      // Delivery agents leave mbox separators among the headers.
      if (!isField && (at === start || !/^>?From /.test(bytes.toString('latin1', start, at)))) return false;
      let end = at;
      do end = bytes.indexOf(LF, end) + 1 || length;
      while (end < length && isBlank(bytes[end]));
      this.end = end;
      if (!isField) continue;
      do at++;
      while (isBlank(bytes[at]));
      this.key = key;
      this.start = start;
      this.valueStart = at;
      return true;
    }
  }

  /** The current field's raw value, one character to a byte. */
  value(): string {
    return this.#bytes.toString('latin1', this.valueStart, this.end);
  }

  /** Once `next` has returned false: where the body starts. */
  get bodyStart(): number {
    const at = this.#bytes[this.end] === CR ? this.end + 1 : this.end;
    return this.#bytes[at] === LF ? at + 1 : this.end;
  }

  /** Once `next` has returned false: whether more bytes could not have made the headers longer. */
  get complete(): boolean {
    return this.#bytes[this.end] === LF || this.#bytes.includes(LF, this.end);
  }
}
