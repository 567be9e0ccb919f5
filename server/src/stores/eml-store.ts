// A file that holds one message, shown as a read-only mailbox.
import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { readAt, withFile } from '../system/file-io.ts';
import { UserError } from '../system/user-error.ts';
import { watchPaths } from '../system/watch-paths.ts';
import { Flag } from './flags.ts';
import { fileJobs, isAsScanned } from './maildir/scan-files.ts';
import type { Row } from './records.ts';
import { runScanJobs } from './scan-pool.ts';
import { type Capabilities, checkReadable, type Snapshot, type Store, type StoreOptions } from './store.ts';

const refuse = (): Promise<never> => Promise.reject(new UserError('it is a single message, not a mailbox'));

export class EmlStore implements Store {
  readonly kind = 'eml';
  readonly capabilities: Capabilities = { writable: false, flags: 0, keepsDeleted: false };
  readonly snapshot: Snapshot;
  readonly append = refuse;
  readonly replace = refuse;
  readonly commit = refuse;
  readonly #path: string;
  readonly #options: StoreOptions;

  constructor(path: string, options: StoreOptions) {
    this.#path = path;
    this.#options = options;
    this.snapshot = options.snapshot;
  }

  async scan(): Promise<void> {
    const { snapshot } = this;
    const stats = await stat(this.#path);
    if (snapshot.rows.some((row) => isAsScanned(snapshot.records, row, stats))) return;
    const jobs = fileJobs(dirname(this.#path), [basename(this.#path)], this.#options.keptHeaders);
    snapshot.rows = await snapshot.records.append(await runScanJobs(jobs, 1));
    for (const row of snapshot.rows) snapshot.records.set('flags', row, Flag.Seen);
    snapshot.revision++;
  }

  read(row: Row): Promise<Buffer | undefined> {
    return withFile(this.#path, 'r', async (file) => {
      const stats = await file.stat();
      checkReadable(stats.size);
      return isAsScanned(this.snapshot.records, row, stats) ? readAt(file, 0, stats.size) : undefined;
    });
  }

  watch(onChange: () => void): () => void {
    return watchPaths([this.#path], () => this.#options.config.get('mail_check'), onChange);
  }
}
