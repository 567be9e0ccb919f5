// What lies in memory after the input.
import { BLOCK_BYTES, LANES, MAX_INPUT_BYTES, Noted, Result, TREATMENT_PLACES } from '../src/stores/kernel/terms';

export const RESULTS = memory.data(8 * Result.Count, 16);
/** The start and the end of each noted value. */
export const RANGES = memory.data(8 * Noted.Count, 16);
export const TREATMENTS = memory.data(8 * TREATMENT_PLACES, 16);
export const KEPT = memory.data(MAX_INPUT_BYTES + 16, 16);
/** An id takes three bytes of the input at least, and its hash eight here. */
export const ANCESTORS = memory.data(3 * MAX_INPUT_BYTES, 16);
export const BLOCK = memory.data(BLOCK_BYTES, 64);
export const LANE_STATES = memory.data(4 * LANES, 16);

export function setResult(result: Result, value: f64): void {
  store<f64>(RESULTS + 8 * result, value);
}
