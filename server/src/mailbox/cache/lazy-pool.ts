// The headers are most of a cache, and a first screen needs a few dozen. Filling fresh memory costs several times what
// checking the bytes does, so they are checked through a small buffer, and each block is read again when it is wanted.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { blockSum } from '../../stores/kernel/block-sum.ts';
import { BLOCK_BYTES } from '../../stores/kernel/terms.ts';
import { countPaced } from '../../system/pace.ts';
import { type CacheFile, damagedInUse } from './cache-file.ts';
import { sumBlocks } from './frame.ts';

/** As much as stays in the processor's cache while it is checked. */
const STEP_BYTES = 2 ** 18;

export class LazyPool {
  readonly #file: CacheFile;
  readonly #position: number;
  readonly #pool: Uint8Array;
  /** The checksum of all that comes before each block, and last that of the whole. */
  readonly #sums = [0];
  readonly #filled: Uint8Array;

  /** `pool` is to hold the bytes of `file` from `position`. An engine replaces a cache whole, so these stay the same. */
  constructor(file: CacheFile, position: number, pool: Uint8Array) {
    this.#file = file;
    this.#position = position;
    this.#pool = pool;
    this.#filled = new Uint8Array(Math.ceil(pool.length / BLOCK_BYTES));
  }

  /** Whether `checksum` reads the whole pool into place. */
  get isSmall(): boolean {
    return this.#pool.length <= STEP_BYTES;
  }

  /** Comes first, and once. */
  async checksum(): Promise<number> {
    const { length } = this.#pool;
    const buffer = this.isSmall ? this.#pool : Buffer.allocUnsafe(STEP_BYTES);
    let sum = 0;
    await countPaced(Math.ceil(length / STEP_BYTES), (index) => {
      const step = buffer.subarray(0, length - index * STEP_BYTES);
      this.#file.fillNow(step, this.#position + index * STEP_BYTES);
      sum = sumBlocks(step, sum, (each) => this.#sums.push(each));
    });
    if (this.isSmall) this.#filled.fill(1);
    return sum;
  }

  fill(start: number, end: number): void {
    for (let block = Math.floor(start / BLOCK_BYTES); block * BLOCK_BYTES < end; block++) {
      if (this.#filled[block] !== 0) continue;
      const bytes = this.#pool.subarray(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES);
      this.#file.fillNow(bytes, this.#position + block * BLOCK_BYTES);
      if (blockSum(bytes, this.#sums[block] ?? 0) !== this.#sums[block + 1]) throw damagedInUse();
      this.#filled[block] = 1;
    }
  }

  /** Reads what is left, and lets go of the file. */
  async finish(): Promise<void> {
    try {
      for (let start = 0; start < this.#pool.length; start += STEP_BYTES) {
        if (start > 0) await nextTurn();
        this.fill(start, start + STEP_BYTES);
      }
    } finally {
      this.#file.close();
    }
  }
}
