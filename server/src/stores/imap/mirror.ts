// What the server is known to hold. Background work writes here, and a scan carries it into the snapshot.
import type { Flag } from '../flags.ts';
import type { Records, Row } from '../records.ts';
import type { Snapshot } from '../store.ts';
import { ALL_STORED } from './stored-flags.ts';

export type Uid = number;

/**
 * A row keeps its UID in `place` and the server's flags in `stamp`, as `flags` also shows changes that are on their way.
 * A row that only stands in for headers that could not be read has this `identity`.
 */
export const STAND_IN = 1;

export const uidOf = (records: Records, row: Row): Uid => records.get('place', row);

export class Mirror {
  /** Opaque: it is only ever compared. Empty until the server has been asked. */
  uidValidity: string;
  /** The names of the headers that were fetched. */
  fields: string;
  /** The flags are right up to this mod-sequence (RFC 7162); empty if there is none. */
  modseq: string;
  /** Whether no message below the highest UID is missing. */
  isWhole: boolean;
  /** The flags that the mailbox keeps; none if it is read-only. */
  storable: Flag;
  /** The server's flags for each message whose headers are here. */
  readonly flags = new Map<Uid, Flag>();
  /** The messages whose headers are worth one more try. */
  readonly unreadable = new Set<Uid>();
  /** Headers that have yet to reach the snapshot. */
  arrivals: Records[] = [];
  /** Grows at any change to the messages. */
  revision = 0;
  /** Grows when all that was known is dropped. */
  era = 0;

  constructor({ records, rows, marks }: Snapshot) {
    this.uidValidity = String(marks.uidValidity ?? '');
    this.fields = String(marks.fields ?? '');
    this.modseq = String(marks.modseq ?? '');
    this.isWhole = marks.whole === 1;
    this.storable = Number(marks.storable ?? ALL_STORED);
    for (const row of rows) {
      const uid = uidOf(records, row);
      if (uid === 0) continue;
      this.flags.set(uid, records.get('stamp', row));
      if (records.get('identity', row) === STAND_IN) this.unreadable.add(uid);
    }
  }

  get marks(): Snapshot['marks'] {
    const { uidValidity, fields, modseq, storable } = this;
    return { uidValidity, fields, modseq, storable, whole: Number(this.isWhole) };
  }

  get highestUid(): Uid {
    let highest = 0;
    for (const uid of this.flags.keys()) if (uid > highest) highest = uid;
    return highest;
  }

  startOver(uidValidity: string, fields: string): void {
    this.uidValidity = uidValidity;
    this.fields = fields;
    this.modseq = '';
    this.isWhole = false;
    this.flags.clear();
    this.unreadable.clear();
    this.arrivals = [];
    this.revision++;
    this.era++;
  }

  add(records: Records): void {
    if (records.length === 0) return;
    for (let row = 0; row < records.length; row++) this.flags.set(uidOf(records, row), records.get('stamp', row));
    this.arrivals.push(records);
    this.revision++;
  }

  /** Does nothing for a message whose headers are not here. */
  setFlags(uid: Uid, flags: Flag): void {
    if ((this.flags.get(uid) ?? flags) === flags) return;
    this.flags.set(uid, flags);
    this.revision++;
  }

  remove(uid: Uid): void {
    this.unreadable.delete(uid);
    if (this.flags.delete(uid)) this.revision++;
  }
}
