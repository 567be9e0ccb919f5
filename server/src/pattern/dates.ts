// Date ranges, in the local time zone.
import { type Interval, PatternFault } from './syntax.ts';

const calendarUnits: Record<string, (date: Date, count: number) => void> = {
  y: (date, count) => date.setFullYear(date.getFullYear() + count),
  m: (date, count) => date.setMonth(date.getMonth() + count),
  w: (date, count) => date.setDate(date.getDate() + 7 * count),
  d: (date, count) => date.setDate(date.getDate() + count),
};
const clockUnits: Record<string, number> = { H: 3600, M: 60, S: 1 };

const secondsOf = (date: Date) => Math.floor(date.getTime() / 1000);
const startOfDay = (seconds: number) => new Date(seconds * 1000).setHours(0, 0, 0, 0) / 1000;
const endOfDay = (seconds: number) => new Date(seconds * 1000).setHours(23, 59, 59, 0) / 1000;

function shift(seconds: number, count: number, unit: string) {
  const date = new Date(seconds * 1000);
  calendarUnits[unit]?.(date, count);
  const shifted = secondsOf(date) + count * (clockUnits[unit] ?? 0);
  return Number.isNaN(shifted) ? Math.sign(count) * Infinity : shifted;
}

/** `<2w`, `>2w` or `=2w`. Days and longer units count whole days. mutt lets a missing or unknown unit pass. */
function relativeRange(text: string, now: number): Interval {
  const [, count = '', unit = ''] = /^.(\d*)(.?)/.exec(text) ?? [];
  const edge = shift(unit in clockUnits ? now : endOfDay(now), -Number(count), unit);
  if (text.startsWith('<')) return { min: edge, max: Infinity };
  if (text.startsWith('>')) return { min: -Infinity, max: edge };
  return { min: startOfDay(edge), max: edge };
}

interface Day {
  noon: number;
  end: number;
}

/** `DD[/MM[/YY]]` or `YYYYMMDD`. */
function readDay(text: string, start: number, now: number): Day | undefined {
  const rest = text.slice(start);
  const found =
    /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/d.exec(rest) ??
    /^(?<day>\d+)(?:\/(?<month>\d*)(?:\/(?<year>\d*))?)?/d.exec(rest);
  if (!found) return undefined;
  const field = (name: string, fallback: number, max: number) => {
    const [from, to] = found.indices?.groups?.[name] ?? [];
    if (from === undefined || to === undefined) return fallback;
    const value = Number(rest.slice(from, to));
    if (value <= max && (value > 0 || name === 'year')) return value;
    const message = `the ${name} must be from 1 to ${max}; write dates as DD/MM/YYYY or YYYYMMDD`;
    throw new PatternFault('bad-date', message, start + from, start + to);
  };
  const today = new Date(now * 1000);
  const day = field('day', 1, 31);
  const month = field('month', today.getMonth() + 1, 12);
  const year = field('year', today.getFullYear(), 9999);
  const century = year < 70 ? 2000 : year < 1900 ? 1900 : 0;
  return { noon: secondsOf(new Date(century + year, month - 1, day, 12)), end: start + found[0].length };
}

/** A day or two, then any margins. With no day, `*3d` is around today and `-3d` is the day three days ago. */
function absoluteRange(text: string, now: number): Interval {
  const first = readDay(text, 0, now);
  let min = startOfDay(first?.noon ?? now);
  let max = endOfDay(first?.noon ?? now);
  let at = first?.end ?? 0;
  if (first && text.slice(at) === '-') return { min, max: Infinity };
  while (at < text.length) {
    const [margin, sign, count, unit = ''] = /^\s*([-+*])\s*(\d*)([ymwdHMS])/.exec(text.slice(at)) ?? [];
    if (margin) {
      if (sign !== '+') min = shift(min, -Number(count), unit);
      if (sign !== '-') max = shift(max, Number(count), unit);
      if (sign === '-' && at === 0) max = endOfDay(min);
      at += margin.length;
      continue;
    }
    const dash = /^\s*-\s*/.exec(text.slice(at));
    const last = dash && readDay(text, at + dash[0].length, now);
    if (!last) {
      const message = `cannot read "${text.slice(at)}" as a date; write a range such as <2w, 20/1/2024-31/1/2024 or 15/1/2024*3d`;
      throw new PatternFault('bad-date', message, at, text.length);
    }
    if (at === 0) return { min: -Infinity, max: endOfDay(last.noon) };
    return last.noon < min ? { min: startOfDay(last.noon), max: endOfDay(min) } : { min, max: endOfDay(last.noon) };
  }
  return { min, max };
}

/** Throws a `PatternFault` whose range lies in `text`. */
export function parseDateRange(text: string, now: number): Interval {
  return /^[<>=]/.test(text) ? relativeRange(text, now) : absoluteRange(text, now);
}
