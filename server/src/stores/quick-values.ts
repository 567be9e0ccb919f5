// Dates and Message-IDs in their usual forms, read straight from the bytes. Each reader declines any other form, and
// for the usual one answers exactly as the full parser in `message` does.
import { hashBytes } from '../system/checksum.ts';

const [TAB, LF, CR, SPACE, COMMA, COLON, OPEN, CLOSE, PLUS, MINUS] = [9, 10, 13, 32, 44, 58, 60, 62, 43, 45];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

const tripleAt = (bytes: Uint8Array, at: number) =>
  ((bytes[at] ?? 0) << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
const [months = [], weekdays = []] = [MONTHS, WEEKDAYS].map((names) =>
  names.map((name) => tripleAt(Buffer.from(name), 0)),
);
const isSpace = (byte: number | undefined) => byte === SPACE || byte === LF || byte === TAB || byte === CR;

/** From 0; -1 for none. */
export const monthAt = (bytes: Uint8Array, at: number): number => months.indexOf(tripleAt(bytes, at));
export const isWeekdayAt = (bytes: Uint8Array, at: number): boolean => weekdays.includes(tripleAt(bytes, at));

/** Far below zero unless it is a digit, so that any sum with it is too. */
export function digitAt(bytes: Uint8Array, at: number): number {
  const digit = (bytes[at] ?? 0) - 48;
  return digit >= 0 && digit <= 9 ? digit : -1e6;
}

export const pairAt = (bytes: Uint8Array, at: number): number => digitAt(bytes, at) * 10 + digitAt(bytes, at + 1);

/** `hh:mm:ss` as seconds; below zero for anything else. */
export function clockAt(bytes: Uint8Array, at: number): number {
  const hour = pairAt(bytes, at);
  const minute = pairAt(bytes, at + 3);
  const second = pairAt(bytes, at + 6);
  const isClock = bytes[at + 2] === COLON && bytes[at + 5] === COLON && hour < 24 && minute < 60 && second < 60;
  return isClock ? hour * 3600 + minute * 60 + second : -1;
}

/** Good from 1970 to 2099, in which every fourth year is a leap year. */
const daysSinceEpoch = (year: number, month: number, day: number) =>
  (year - 1970) * 365 + ((year - (month < 2 ? 1969 : 1968)) >> 2) + (DAYS_BEFORE_MONTH[month] ?? 0) + day - 1;

/** Reads `Tue, 2 Jan 2024 09:30:00 +0100` into `date`, and says whether it could. */
export function readUsualDate(
  bytes: Uint8Array,
  start: number,
  end: number,
  date: { seconds: number; zone: number },
): boolean {
  let at = start;
  while (at < end && isSpace(bytes[at])) at++;
  if (isWeekdayAt(bytes, at) && bytes[at + 3] === COMMA && bytes[at + 4] === SPACE)
    at += bytes[at + 5] === SPACE ? 6 : 5;
  const isShort = bytes[at + 1] === SPACE;
  const day = isShort ? digitAt(bytes, at) : pairAt(bytes, at);
  at += isShort ? 1 : 2;
  const month = monthAt(bytes, at + 1);
  const year = pairAt(bytes, at + 5) * 100 + pairAt(bytes, at + 7);
  const clock = clockAt(bytes, at + 10);
  const sign = bytes[at + 19];
  const hours = pairAt(bytes, at + 20);
  const minutes = pairAt(bytes, at + 22);
  const isSpaced =
    bytes[at] === SPACE && bytes[at + 4] === SPACE && bytes[at + 9] === SPACE && bytes[at + 18] === SPACE;
  const isDay = day >= 1 && day <= 31 && month >= 0 && year >= 1970 && year < 2100 && clock >= 0;
  const isZone = (sign === PLUS || sign === MINUS) && hours >= 0 && hours < 24 && minutes >= 0 && minutes < 60;
  if (!isSpaced || !isDay || !isZone || at + 24 > end) return false;
  if (bytes[at + 24] !== SPACE) for (at += 24; at < end; at++) if (!isSpace(bytes[at])) return false;
  const zone = hours * 3600 + minutes * 60;
  date.zone = sign === MINUS ? 0 - zone : zone;
  date.seconds = daysSinceEpoch(year, month, day) * 86_400 + clock - date.zone;
  return true;
}

/**
 * If the value is `<id>` after `<id>` with only white space between them, puts their hashes in `hashes` from `place` on,
 * and returns the place after them; else -1.
 */
export function readUsualIds(bytes: Uint8Array, start: number, end: number, hashes: Float64Array, place: number): number {
  let next = place;
  for (let at = start; at < end; at++) {
    if (isSpace(bytes[at])) continue;
    if (bytes[at] !== OPEN) return -1;
    const first = at;
    for (let byte = bytes[++at] ?? 0; byte !== CLOSE; byte = bytes[++at] ?? 0) {
      if (byte <= SPACE || byte > 126 || byte === OPEN || byte === 40) return -1;
    }
    if (at >= end || at === first + 1) return -1;
    hashes[next++] = hashBytes(bytes, first, at + 1);
  }
  return next;
}
