// The checksum of the caches and of an mbox's entries, which are checked in bulk. It is several times as fast as a CRC.
// Each step can be undone, so damage to one word in a lane always changes that lane.
import { checksum } from '../../system/checksum.ts';
import { hasKernel, sharedKernel } from './kernel.ts';
import { BLOCK_BYTES, LANES } from './terms.ts';

/** Less than this is summed before the kernel would be ready. */
const MIN_KERNEL_BYTES = 2 ** 14;
const FACTOR = 0x9e3779b1 | 0;

export function plainBlockSum(bytes: Uint8Array, seed: number): number {
  const end = bytes.length - (bytes.length % (4 * LANES));
  const words = new Int32Array(new Uint8Array(bytes.subarray(0, end)).buffer);
  const lanes = new Int32Array(LANES);
  for (let lane = 0; lane < LANES; lane++) {
    let state = FACTOR;
    for (let at = lane; at < end / 4; at += LANES) {
      state = Math.imul(state ^ (words[at] ?? 0), FACTOR);
      state ^= state >>> 15;
    }
    lanes[lane] = state;
  }
  return checksum(bytes, checksum(new Uint8Array(lanes.buffer), seed), end);
}

/** It is quick for at most `BLOCK_BYTES`. To cover more, pass each block's sum as the `seed` of the next. */
export function blockSum(bytes: Uint8Array, seed = 0): number {
  const isForKernel = bytes.length <= BLOCK_BYTES && (bytes.length >= MIN_KERNEL_BYTES || hasKernel());
  const kernel = isForKernel ? sharedKernel() : undefined;
  return kernel ? kernel.blockSum(bytes, seed) : plainBlockSum(bytes, seed);
}
