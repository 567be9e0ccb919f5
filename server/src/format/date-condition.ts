// NeoMutt's conditions on dates: `%<[d?today&earlier>` and `%<[6m?recent&old>`.

interface Unit {
  /** Moves a date to the start of the unit that holds it. */
  toStart(date: Date): void;
  goBack(date: Date, count: number): void;
}

const units: Record<string, Unit> = {
  y: {
    toStart: (date) => date.setTime(new Date(date.getFullYear(), 0).getTime()),
    goBack: (date, count) => date.setFullYear(date.getFullYear() - count),
  },
  m: {
    toStart: (date) => date.setTime(new Date(date.getFullYear(), date.getMonth()).getTime()),
    goBack: (date, count) => date.setMonth(date.getMonth() - count),
  },
  w: {
    toStart: (date) => date.setHours(-24 * ((date.getDay() + 6) % 7), 0, 0, 0),
    goBack: (date, count) => date.setDate(date.getDate() - 7 * count),
  },
  d: {
    toStart: (date) => date.setHours(0, 0, 0, 0),
    goBack: (date, count) => date.setDate(date.getDate() - count),
  },
  H: {
    toStart: (date) => date.setMinutes(0, 0, 0),
    goBack: (date, count) => date.setTime(date.getTime() - count * 3_600_000),
  },
  M: {
    toStart: (date) => date.setSeconds(0, 0),
    goBack: (date, count) => date.setTime(date.getTime() - count * 60_000),
  },
};

export function isPeriod(period: string): boolean {
  return /^\d*$/.test(period.slice(0, -1)) && period.slice(-1) in units;
}

/** One unit means this year, month, week (from Monday) and so on; several reach that far back from now. */
export function isWithin(period: string, seconds: number, now = Date.now()): boolean {
  const count = Number(period.slice(0, -1));
  const unit = units[period.slice(-1)];
  if (!unit) return false;
  const start = new Date(now);
  if (count > 1) unit.goBack(start, count);
  else unit.toStart(start);
  return seconds * 1000 >= start.getTime();
}
