// A file that holds one message, shown as a read-only mailbox.
import { readAt, withFile } from '../system/file-io.ts';
import { UserError } from '../system/user-error.ts';
import { Flag } from './flags.ts';
import { MAX_HEADER_BYTES } from './header-fields.ts';
import { HeaderScanner } from './header-scanner.ts';
import { bodyStartOf } from './scanned-headers.ts';
import { isAsScanned } from './maildir/scan-files.ts';
import type { Row } from './records.ts';
import { type Capabilities, checkReadable, type Snapshot, type Store, type StoreOptions } from './store.ts';
import { watchFiles } from './watch-files.ts';

const refuse = (): Promise<never> => Promise.reject(new UserError('it is a single message, not a mailbox'));

/** An editor may have put a byte order mark before the first header. */
const withoutMark = (bytes: Buffer): Buffer =>
  bytes.subarray(bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? 3 : 0);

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
    await withFile(this.#path, 'r', async (file) => {
      const stats = await file.stat();
      if (snapshot.rows.some((row) => isAsScanned(snapshot.records, row, stats))) return;
      const scanner = new HeaderScanner(this.#options.keptHeaders);
      const headers = scanner.read(withoutMark(await readAt(file, 0, Math.min(stats.size, MAX_HEADER_BYTES))));
      const row = snapshot.records.copy(scanner.records, scanner.add('', headers));
      const { columns } = snapshot.records.data;
      columns.flags[row] = Flag.Seen;
      columns.size[row] = stats.size - bodyStartOf(headers);
      columns.extent[row] = stats.size;
      columns.stamp[row] = stats.mtimeMs;
      snapshot.rows = [row];
      snapshot.revision++;
    });
  }

  read(row: Row): Promise<Buffer | undefined> {
    return withFile(this.#path, 'r', async (file) => {
      const stats = await file.stat();
      checkReadable(stats.size);
      return isAsScanned(this.snapshot.records, row, stats)
        ? withoutMark(await readAt(file, 0, stats.size))
        : undefined;
    });
  }

  watch(onChange: () => void): () => void {
    return watchFiles([this.#path], this.#options.config, onChange);
  }
}
