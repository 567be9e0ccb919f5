const PLACES = 2 ** 13;

/** What was worked out from some bytes, by their 53-bit hash. Each hash has one place, and the latest holds it. */
export class RecentValues<T> {
  #hashes: Float64Array | undefined;
  #values: (T | undefined)[] = [];

  get(hash: number): T | undefined {
    const place = hash & (PLACES - 1);
    return this.#hashes?.[place] === hash ? this.#values[place] : undefined;
  }

  set(hash: number, value: T): T {
    const place = hash & (PLACES - 1);
    if (!this.#hashes) this.#values = Array.from({ length: PLACES });
    (this.#hashes ??= new Float64Array(PLACES))[place] = hash;
    return (this.#values[place] = value);
  }

  clear(): void {
    this.#hashes = undefined;
  }
}
