// Messages in a Maildir are not meant to change, but people do edit them. This holds cached rows against their files.
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { forEachPaced } from '../../system/pace.ts';
import type { Task } from '../../system/task.ts';
import { errorCode } from '../../system/user-error.ts';
import type { Row } from '../records.ts';
import type { Doubts, Snapshot } from '../store.ts';
import { isAsScanned, UNREADABLE } from './scan-files.ts';

/** Of more rows than this, an opening checks a sample. */
const ROWS_AT_OPEN = 2000;
const SAMPLED_ROWS = 200;
/** Checking takes twice as long as matching, so beyond this a pattern does not wait for it. */
const ROWS_BEFORE_PATTERN = 20_000;
const ROWS_PER_STEP = 250;
const STEP_MILLISECONDS = 20;

export class Verifier implements Doubts {
  /** Rows whose files have other content now. The next scan replaces them. */
  readonly outdated = new Set<Row>();
  hasDoubts = false;
  readonly #path: string;
  readonly #snapshot: Snapshot;
  readonly #shown = new Set<Row>();

  constructor(path: string, snapshot: Snapshot) {
    this.#path = path;
    this.#snapshot = snapshot;
  }

  verify(row: Row, name = this.#snapshot.records.name(row)): void {
    try {
      if (!isAsScanned(this.#snapshot.records, row, statSync(`${this.#path}/${name}`))) this.outdated.add(row);
    } catch (error) {
      // A file that has gone is a matter for the next listing.
      if (errorCode(error) !== 'ENOENT') this.outdated.add(row);
    }
  }

  /** `renamed` has the names that the snapshot has yet to take in. With `trustsTheRest`, a right sample leaves no doubts. */
  async atOpening(renamed: ReadonlyMap<Row, string>, trustsTheRest: boolean, { signal }: Task): Promise<void> {
    const { records, rows } = this.#snapshot;
    const verify = (row: Row) => this.verify(row, renamed.get(row));
    const stride = rows.length > ROWS_AT_OPEN ? Math.ceil(rows.length / SAMPLED_ROWS) : 1;
    const sample = Array.from({ length: Math.ceil(rows.length / stride) }, (_, index) => rows[index * stride] ?? 0);
    await forEachPaced(sample, verify, signal);
    if (stride > 1 && this.outdated.size > 0) await forEachPaced(rows, verify, signal);
    else this.hasDoubts = stride > 1 && !trustsTheRest;
    const extents = records.data.columns.extent;
    for (let row = extents.indexOf(UNREADABLE); row >= 0; row = extents.indexOf(UNREADABLE, row + 1))
      this.outdated.add(row);
  }

  async checkRows(rows: readonly Row[]): Promise<boolean> {
    await forEachPaced(
      rows.filter((row) => !this.#shown.has(row)),
      (row) => {
        this.#shown.add(row);
        this.verify(row);
      },
    );
    // Where one file was edited, others may have been.
    return this.outdated.size === 0 || this.#checkEvery();
  }

  async checkForPattern({ signal }: Task = {}): Promise<boolean> {
    return this.#snapshot.rows.length > ROWS_BEFORE_PATTERN || this.#checkEvery(signal);
  }

  /** Slowly, so that it takes nothing from keys. */
  async checkBehind(signal: AbortSignal): Promise<boolean> {
    const { rows } = this.#snapshot;
    for (let start = 0; start < rows.length && this.hasDoubts; start += ROWS_PER_STEP) {
      await sleep(STEP_MILLISECONDS, undefined, { ref: false });
      if (signal.aborted) return true;
      for (const row of rows.slice(start, start + ROWS_PER_STEP)) this.verify(row);
    }
    return this.#verdict();
  }

  async #checkEvery(signal?: AbortSignal): Promise<boolean> {
    await forEachPaced(this.#snapshot.rows, (row) => this.verify(row), signal);
    return this.#verdict();
  }

  #verdict(): boolean {
    this.hasDoubts = false;
    this.#shown.clear();
    return this.outdated.size === 0;
  }
}
