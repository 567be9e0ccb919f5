const DAY_SECONDS = 86_400;

function byTheCalendar(clock: number): number {
  const at = new Date(clock * 1000);
  const [year, month, day] = [at.getUTCFullYear(), at.getUTCMonth(), at.getUTCDate()];
  return new Date(year, month, day, at.getUTCHours(), at.getUTCMinutes(), at.getUTCSeconds()).getTime() / 1000;
}

/** Turns the times on separator lines into moments, asking the calendar once for each day. */
export class LocalClock {
  /** By day: how far the clocks are behind UTC; NaN if they change within it. */
  readonly #behind = new Map<number, number>();

  /** The moment at which the local clock showed what the UTC clock did at `clock`. Both are Unix seconds. */
  momentOf(clock: number): number {
    const day = Math.floor(clock / DAY_SECONDS);
    let behind = this.#behind.get(day);
    if (behind === undefined) {
      const [first, last] = [day * DAY_SECONDS, (day + 1) * DAY_SECONDS - 1];
      behind = byTheCalendar(first) - first;
      if (byTheCalendar(last) - last !== behind) behind = Number.NaN;
      this.#behind.set(day, behind);
    }
    return Number.isNaN(behind) ? byTheCalendar(clock) : clock + behind;
  }
}
