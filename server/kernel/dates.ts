// Dates in their usual forms, as seconds. Any other form gives NaN, and is left to the full parser.
import { byteAt, COLON, isSpace, SPACE } from './bytes';

const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const ZERO = 48;

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
const WEEKDAYS = 'SunMonTueWedThuFriSat';
const DAYS_BEFORE_MONTH = memory.data<u16>([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334]);

/** Which of the names of three letters stands here, from 0; -1 for none. */
function nameAt(at: i32, names: string): i32 {
  for (let place = 0; place < names.length; place += 3) {
    if (byteAt(at) !== names.charCodeAt(place) || byteAt(at + 1) !== names.charCodeAt(place + 1)) continue;
    if (byteAt(at + 2) === names.charCodeAt(place + 2)) return place / 3;
  }
  return -1;
}

/** -1 unless there are that many digits. */
export function numberAt(at: i32, digits: i32): i32 {
  let value = 0;
  for (let place = at; place < at + digits; place++) {
    const digit = byteAt(place) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/** `hh:mm:ss`, followed by a space. */
function clockAt(at: i32): f64 {
  const hour: u32 = numberAt(at, 2);
  const minute: u32 = numberAt(at + 3, 2);
  const second: u32 = numberAt(at + 6, 2);
  const isClock = byteAt(at + 2) === COLON && byteAt(at + 5) === COLON && byteAt(at + 8) === SPACE;
  return isClock && hour < 24 && minute < 60 && second < 60 ? hour * 3600 + minute * 60 + second : NaN;
}

/** `+hhmm`, in seconds east. */
function zoneAt(at: i32): f64 {
  const hours: u32 = numberAt(at + 1, 2);
  const minutes: u32 = numberAt(at + 3, 2);
  if ((byteAt(at) !== PLUS && byteAt(at) !== MINUS) || hours >= 24 || minutes >= 60) return NaN;
  return i32(hours * 3600 + minutes * 60) * (byteAt(at) === MINUS ? -1 : 1);
}

/** Good from 1970 to 2099, in which every fourth year is a leap year. */
function midnightOf(year: i32, month: i32, day: i32): f64 {
  if (year < 1970 || year > 2099 || month < 0 || day < 1 || day > 31) return NaN;
  const leapDays = (year - (month < 2 ? 1969 : 1968)) >> 2;
  return f64((year - 1970) * 365 + leapDays + i32(load<u16>(DAYS_BEFORE_MONTH + 2 * month)) + day - 1) * 86400;
}

/** That of the last `headerDate`. */
export let zone: f64 = 0;

/** `Tue, 2 Jan 2024 09:30:00 +0100`. */
export function headerDate(start: i32, end: i32): f64 {
  let at = start;
  while (at < end && isSpace(at)) at++;
  if (nameAt(at, WEEKDAYS) >= 0 && byteAt(at + 3) === COMMA && byteAt(at + 4) === SPACE) {
    at += byteAt(at + 5) === SPACE ? 6 : 5;
  }
  const digits = byteAt(at + 1) === SPACE ? 1 : 2;
  const day = numberAt(at, digits);
  at += digits;
  if (byteAt(at) !== SPACE || byteAt(at + 4) !== SPACE || byteAt(at + 9) !== SPACE || at + 24 > end) return NaN;
  if (byteAt(at + 24) !== SPACE) for (let rest = at + 24; rest < end; rest++) if (!isSpace(rest)) return NaN;
  zone = zoneAt(at + 19);
  return midnightOf(numberAt(at + 5, 4), nameAt(at + 1, MONTHS), day) + clockAt(at + 10) - zone;
}

/** `Tue Jan  2 09:30:00 2024`, as if it were UTC. A zone may stand before the year, and counts for nothing. */
export function separatorDate(at: i32): f64 {
  const isSpaced = byteAt(at + 3) === SPACE && byteAt(at + 7) === SPACE && byteAt(at + 10) === SPACE;
  if (!isSpaced || nameAt(at, WEEKDAYS) < 0) return NaN;
  const day = byteAt(at + 8) === SPACE ? numberAt(at + 9, 1) : numberAt(at + 8, 2);
  const hasZone = !isNaN(zoneAt(at + 20)) && byteAt(at + 25) === SPACE;
  return midnightOf(numberAt(at + (hasZone ? 26 : 20), 4), nameAt(at + 4, MONTHS), day) + clockAt(at + 11);
}
