// A sample of a grown file can miss a change that left most messages in their places. This checks the heads of the rest.
import type { FileHandle } from 'node:fs/promises';
import type { Task } from '../../system/task.ts';
import { withQuietFile } from '../quiet-file.ts';
import type { Row } from '../records.ts';
import type { Doubts, Snapshot } from '../store.ts';
import { areHeadsAsScanned } from './heads.ts';

export class Verifier implements Doubts {
  /** Kept apart from the marks, which a scan that is under way would write over. */
  hasFoundWrong = false;
  readonly #path: string;
  readonly #snapshot: Snapshot;
  readonly #rewriteSteps: () => number;
  /** The rows that were checked since the last sample. */
  #shown = new Set<Row>();

  /** `rewriteSteps` grows as a rewrite of our own begins, and as it ends. */
  constructor(path: string, snapshot: Snapshot, rewriteSteps: () => number) {
    this.#path = path;
    this.#snapshot = snapshot;
    this.#rewriteSteps = rewriteSteps;
  }

  /** This is saved with the cache, so that doubts which one opening leaves are the next one's. */
  get hasDoubts(): boolean {
    return Boolean(this.#snapshot.marks.sampled);
  }

  set hasDoubts(on: boolean) {
    this.#snapshot.marks.sampled = Number(on);
    this.#shown = new Set();
  }

  async checkRows(rows: readonly Row[]): Promise<boolean> {
    const { place } = this.#snapshot.records.data.columns;
    const unchecked = rows.filter((row) => !this.#shown.has(row)).sort((a, b) => (place[a] ?? 0) - (place[b] ?? 0));
    for (const row of unchecked) this.#shown.add(row);
    return unchecked.length === 0 || (await this.#areRight(unchecked)) !== false;
  }

  async checkForPattern({ signal }: Task = {}): Promise<boolean> {
    const sinceSample = this.#shown;
    const areRight = await this.#areRight(this.#snapshot.rows, signal);
    if (areRight && sinceSample === this.#shown) this.hasDoubts = false;
    return areRight !== false;
  }

  async checkBehind(signal: AbortSignal): Promise<boolean> {
    return !this.hasDoubts || this.checkForPattern({ signal }).catch(() => true);
  }

  /** Undefined after a fault, which is for a scan to report, or a rewrite of our own. */
  async #areRight(rows: readonly Row[], signal?: AbortSignal): Promise<boolean | undefined> {
    const steps = this.#rewriteSteps();
    const check = (file: FileHandle) => areHeadsAsScanned(file, this.#snapshot.records, rows, signal);
    const areRight = await withQuietFile(this.#path, check).catch(() => undefined);
    signal?.throwIfAborted();
    if (steps % 2 === 1 || steps !== this.#rewriteSteps()) return undefined;
    if (areRight === false) this.hasFoundWrong = true;
    return areRight;
  }
}
