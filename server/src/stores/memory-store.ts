// One message that is in no file, such as a draft or an attached message, as a read-only mailbox.
import { UserError } from '../system/user-error.ts';
import { Flag } from './flags.ts';
import { HeaderScanner } from './header-scanner.ts';
import { bodyStartOf } from './scanned-headers.ts';
import { type Capabilities, emptySnapshot, type Store } from './store.ts';

const refuse = (): Promise<never> => Promise.reject(new UserError('it is a single message, not a mailbox'));

export class MemoryStore implements Store {
  readonly kind = 'eml';
  readonly capabilities: Capabilities = { writable: false, flags: 0, keepsDeleted: false };
  readonly snapshot = emptySnapshot();
  readonly append = refuse;
  readonly replace = refuse;
  readonly commit = refuse;
  readonly #bytes: Buffer;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    const { records } = this.snapshot;
    const scanner = new HeaderScanner('all');
    const headers = scanner.read(bytes);
    const row = records.copy(scanner.records, scanner.add('', headers, Math.floor(Date.now() / 1000)));
    records.set('flags', row, Flag.Seen);
    records.set('size', row, bytes.length - bodyStartOf(headers));
    records.set('extent', row, bytes.length);
    this.snapshot.rows = [row];
  }

  async scan(): Promise<void> {}

  async read(): Promise<Buffer> {
    return this.#bytes;
  }

  watch(): () => void {
    return () => {};
  }
}
