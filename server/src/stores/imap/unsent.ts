// Messages that wait in the journal to be added to a mailbox. Offline they are listed, with no UID, after the others.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { stateFolder } from '../../system/folders.ts';
import { HeaderScanner, type KeptHeaders } from '../header-scanner.ts';
import type { Records, Row } from '../records.ts';
import type { ImapAccount } from './account.ts';
import { addRow } from './fetch-headers.ts';
import { sameMailbox } from './journal/change.ts';
import { JournalFolder } from './journal/folder.ts';
import { withLf } from './line-ends.ts';
import { flagsNamed } from './stored-flags.ts';

export class Unsent {
  /** Grows when a message comes or goes. */
  revision = 0;
  readonly #folder: JournalFolder;
  readonly #mailbox: string;
  readonly #fields: KeptHeaders;
  /** By id in the journal: a row in `#scanner`, and its copy in the snapshot. */
  readonly #messages = new Map<string, { scanned: Row; row?: Row }>();
  #scanner: HeaderScanner | undefined;

  constructor(account: ImapAccount, mailbox: string, fields: KeptHeaders) {
    const name = createHash('sha256').update(account.key).digest('hex').slice(0, 32);
    this.#folder = new JournalFolder(join(stateFolder(), 'journal', name));
    this.#mailbox = mailbox;
    this.#fields = fields;
  }

  get count(): number {
    return this.#messages.size;
  }

  /** Never fails: the journal itself tells of an entry that it cannot read. */
  async look(): Promise<void> {
    for (const id of await this.#folder.ids().catch(() => [])) {
      const entry = await this.#folder.entry(id).catch(() => undefined);
      if (entry?.change.kind !== 'append' || !sameMailbox(entry.change.mailbox, this.#mailbox)) continue;
      const bytes = this.#messages.has(id) ? undefined : await this.read(id);
      if (!bytes || this.#messages.has(id)) continue;
      const { flags, received = Math.floor(entry.recorded / 1000) } = entry.change;
      const message = { name: id, uid: 0, headers: bytes, size: bytes.length, flags: flagsNamed(flags), received };
      this.#messages.set(id, { scanned: addRow((this.#scanner ??= new HeaderScanner(this.#fields)), message) });
      this.revision++;
    }
  }

  /** Returns what to call once the mirror has the survey's answer, and so all that had been sent before it. */
  async beforeSurvey(): Promise<() => void> {
    const listed = [...this.#messages.keys()];
    const left = new Set(listed.length > 0 ? await this.#folder.ids() : []);
    return () => {
      for (const id of listed) if (!left.has(id) && this.#messages.delete(id)) this.revision++;
    };
  }

  /** Each row's name is its id in the journal. */
  rowsIn(records: Records): Row[] {
    const source = this.#scanner?.records;
    if (!source) return [];
    return Array.from(this.#messages.values(), (message) => {
      const row = (message.row ??= records.copy(source, message.scanned));
      records.set('flags', row, records.get('stamp', row));
      return row;
    });
  }

  /** Undefined once it has been sent. */
  read(id: string): Promise<Buffer | undefined> {
    return this.#folder.message(id).then(withLf, () => undefined);
  }
}
