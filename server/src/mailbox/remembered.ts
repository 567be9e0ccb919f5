const PLACES = 2 ** 14;

/** Values by a hash that is never 0, in a fixed space: a newer one takes the place of an older one. */
export class Remembered<T> {
  readonly #hashes = new Float64Array(PLACES);
  readonly #values = new Map<number, T>();

  get(hash: number): T | undefined {
    const place = hash & (PLACES - 1);
    return hash !== 0 && this.#hashes[place] === hash ? this.#values.get(place) : undefined;
  }

  set(hash: number, value: T): T {
    const place = hash & (PLACES - 1);
    this.#hashes[place] = hash;
    this.#values.set(place, value);
    return value;
  }

  clear(): void {
    this.#values.clear();
  }
}
