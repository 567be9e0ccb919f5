// The headers are most of a cache, and a first screen needs a few dozen. Filling fresh memory costs several times what
// checking the bytes does, so they are checked through a small buffer, and each block is read again when it is wanted.
import { readSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { readInto } from '../../system/file-io.ts';
import { UserError } from '../../system/user-error.ts';

const BLOCK_BYTES = 2 ** 15;
const STEP_BYTES = 2 ** 20;

export class LazyPool {
  readonly #file: FileHandle;
  readonly #position: number;
  readonly #pool: Uint8Array;
  /** The checksum of all that comes before each block, and last that of the whole. */
  readonly #sums = [0];
  readonly #filled: Uint8Array;

  /** `pool` is to hold the bytes of `file` from `position`. An engine replaces a cache whole, so these stay the same. */
  constructor(file: FileHandle, position: number, pool: Uint8Array) {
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
    for (let start = 0; start < length; start += STEP_BYTES) {
      const step = buffer.subarray(0, length - start);
      await readInto(this.#file, step, this.#position + start);
      for (let at = 0; at < step.length; at += BLOCK_BYTES) {
        sum = crc32(step.subarray(at, at + BLOCK_BYTES), sum);
        this.#sums.push(sum);
      }
    }
    if (this.isSmall) this.#filled.fill(1);
    return sum;
  }

  fill(start: number, end: number): void {
    for (let block = Math.floor(start / BLOCK_BYTES); block * BLOCK_BYTES < end; block++) {
      if (this.#filled[block] !== 0) continue;
      const bytes = this.#pool.subarray(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES);
      if (this.#file.fd >= 0) readSync(this.#file.fd, bytes, 0, bytes.length, this.#position + block * BLOCK_BYTES);
      if (crc32(bytes, this.#sums[block]) !== this.#sums[block + 1]) {
        throw new UserError("This mailbox's cache was damaged while in use. Open the mailbox again to rebuild it.");
      }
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
      await this.#file.close();
    }
  }
}
