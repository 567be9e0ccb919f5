import { withoutComments } from './delimited.ts';

export interface MailDate {
  /** Unix time. */
  seconds: number;
  /** The sender's offset, in seconds east of Greenwich. */
  zone: number;
}

/** A longer value is no date, and is not searched for one. */
const MAX_DATE_LENGTH = 400;

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** Hours east. Any other name, military letters included, counts as UTC (RFC 5322, 4.3). */
const ZONE_NAMES: [number, string][] = [
  [-10, 'hst'],
  [-9, 'akst'],
  [-8, 'pst akdt'],
  [-7, 'mst pdt'],
  [-6, 'cst mdt'],
  [-5, 'est cdt'],
  [-4, 'edt ast'],
  [-3.5, 'nst'],
  [-3, 'adt'],
  [1, 'bst cet met mez west wat'],
  [2, 'cest mest mesz eet sast'],
  [3, 'eest msk eat'],
  [4, 'msd'],
  [8, 'hkt sgt awst'],
  [9, 'jst kst'],
  [10, 'aest'],
  [11, 'aedt'],
  [12, 'nzst'],
  [13, 'nzdt'],
];
const zones = new Map(ZONE_NAMES.flatMap(([hours, names]) => names.split(' ').map((name) => [name, hours * 3600])));

const STANDARD_FORM = /^(?:\w{3}, +)?(\d\d?) (\w{3}) (\d{4}) (\d\d):(\d\d):(\d\d) ([+-])(\d\d)([0-5]\d)(?: |$)/;
const TIME = /(?<!\d)(\d\d?):(\d\d?)(?::(\d\d?)(?:\.\d+)?)?(?:\s*([ap])m\b)?/;
const DOTTED_TIME = /(?<=\s)(\d\d?)\.(\d\d)\.(\d\d)(?![\d.])/;

function offsetOf(sign: string | undefined, hours: string | undefined, minutes: string | undefined) {
  const seconds = Number(hours) * 3600 + Number(minutes ?? 0) * 60;
  return sign === '-' ? 0 - seconds : seconds;
}

function zoneIn(text: string) {
  const numeric = /([+-])(\d\d?):?([0-5]\d)?(?!\d)/.exec(text) ?? /^\s*()(0\d|1[0-4])([03]0)\s*$/.exec(text);
  if (numeric) return Number(numeric[2]) < 24 ? offsetOf(numeric[1], numeric[2], numeric[3]) : 0;
  const name = /[a-z]+/.exec(text)?.[0] ?? '';
  return (zones.get(name) ?? 0) + (/\bdst\b/.test(text) ? 3600 : 0);
}

/** RFC 5322, 4.3. Programs with the year 2000 fault wrote 102, or 0102, for 2002. */
function fullYear(year: number) {
  if (year < 70) return year + 2000;
  return year < 1000 ? year + 1900 : year;
}

type Day = [year: number, month: number, day: number];

/** The text holds what came before the time, and then the year if that came after. */
function dayIn(text: string): Day | undefined {
  const [first, second, third] = (text.match(/\d+/g) ?? []).map(Number);
  if (first === undefined || second === undefined) return undefined;
  const month = (text.match(/[a-z]+/g) ?? []).map((word) => MONTHS.indexOf(word.slice(0, 3))).findLast((n) => n >= 0);
  if (month !== undefined) return first > 31 ? [first, month, second] : [second, month, first];
  if (third === undefined) return undefined;
  if (first > 31) return [first, second - 1, third];
  const monthFirst = second > 12 || (first <= 12 && text.includes('/'));
  return monthFirst ? [third, first - 1, second] : [third, second - 1, first];
}

function dateOf([year, month, day]: Day, hour: number, minute: number, second: number, zone: number) {
  const validDay = year <= 9999 && month >= 0 && month < 12 && day >= 1 && day <= 31;
  if (!validDay || hour > 24 || minute > 59 || second > 61) return undefined;
  return { seconds: Date.UTC(fullYear(year), month, day, hour, minute, second) / 1000 - zone, zone };
}

function parseLeniently(text: string): MailDate | undefined {
  const time = TIME.exec(text) ?? DOTTED_TIME.exec(text);
  const before = time ? text.slice(0, time.index) : text;
  const after = time ? text.slice(time.index + time[0].length) : '';
  let day = dayIn(before);
  let zoneText = after;
  if (!day) {
    // asctime puts the year last, with any zone before or after it.
    const year = /(?<=\s)(?:\d{4}|\d\d)(?!\S)/.exec(after);
    if (!year) return undefined;
    day = dayIn(`${before} ${year[0]}`);
    zoneText = after.slice(0, year.index) + after.slice(year.index + year[0].length);
  }
  const [, hours = 0, minutes = 0, seconds = 0, half] = time ?? [];
  const hour = half && Number(hours) <= 12 ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  return day && dateOf(day, hour, Number(minutes), Number(seconds), zoneIn(zoneText));
}

/** Reads a Date header, or the date after the last semicolon of a Received header. A missing zone counts as UTC. */
export function parseDate(text: string): MailDate | undefined {
  const standard = STANDARD_FORM.exec(text);
  if (standard) {
    const [, day, month = '', year, hour, minute, second, sign, zoneHours, zoneMinutes] = standard;
    const zone = Number(zoneHours) < 24 ? offsetOf(sign, zoneHours, zoneMinutes) : 0;
    const date: Day = [Number(year), MONTHS.indexOf(month.toLowerCase()), Number(day)];
    return dateOf(date, Number(hour), Number(minute), Number(second), zone);
  }
  const plain = withoutComments(text);
  const last = plain.slice(plain.lastIndexOf(';') + 1).trim();
  return last.length > MAX_DATE_LENGTH ? undefined : parseLeniently(last.toLowerCase());
}
