// A mailbox's snapshot on disk. It is disposable: whatever is wrong with it, the mailbox is simply scanned again.
// Layout: the head's length, the head as JSON, the sections as they lie in memory, and a checksum of head and sections.
import { type FileHandle, readdir, realpath, rm, stat } from 'node:fs/promises';
import { endianness } from 'node:os';
import { dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import type { Config } from '../muttrc/config.ts';
import { accountConfig, parseRemote } from '../network/account.ts';
import { hashText } from '../system/checksum.ts';
import { readAt, readInto, replaceFile, withFile, writeAt } from '../system/file-io.ts';
import { cacheFolder } from '../system/folders.ts';
import { forEachPaced } from '../system/pace.ts';
import { version } from '../system/version.ts';
import { cacheName } from '../stores/cache-name.ts';
import { ownerOf } from '../stores/pop/owner.ts';
import type { KeptHeaders } from '../stores/header-scanner.ts';
import { columnNames, emptyRecordData, type RecordData, Records } from '../stores/records.ts';
import { emptySnapshot, type Snapshot, type StoreKind } from '../stores/store.ts';

/** Raise this when the layout changes, or what a scan puts in a column. */
const FORMAT = 3;
const MAX_HEAD_BYTES = 2 ** 16;
const CHECKSUM_STEP_BYTES = 2 ** 22;
/** Room for new mail, so that the first delivery copies nothing. */
const SPARE_ROOM = 1.125;
/** The share of rows that may belong to messages that have gone, before a save leaves them out. */
const MAX_DEAD_SHARE = 0.1;
/** A draft this old was left by an engine that was killed. */
const ABANDONED_MILLISECONDS = 3_600_000;

interface Head {
  key: string;
  marks: Snapshot['marks'];
  present: number;
  length: number;
  poolLength: number;
  ancestorsLength: number;
  namesLength: number;
}

let drafts = 0;

export async function cacheFor(
  path: string,
  kind: StoreKind,
  config: Config,
  keptHeaders: KeptHeaders,
): Promise<MailboxCache | undefined> {
  // The hooks of a compressed mailbox may decrypt it, and decrypted text must reach no cache.
  if (kind === 'compressed' || kind === 'eml') return undefined;
  const remote = parseRemote(path, config);
  if (!remote) return new MailboxCache(await realpath(path), keptHeaders);
  const own = await accountConfig(config, remote);
  const user = kind === 'pop' ? await ownerOf(remote, own) : remote.user;
  return new MailboxCache(cacheName({ ...remote, user }, own), keptHeaders);
}

export class MailboxCache {
  readonly #file: string;
  readonly #key: string;

  constructor(realPath: string, keptHeaders: KeptHeaders) {
    this.#file = join(cacheFolder(), 'mailboxes', hashText(realPath).toString(16));
    // The dates on an mbox's separator lines are in local time.
    const zone = [0, 6].map((month) => new Date(2020, month).getTimezoneOffset());
    this.#key = JSON.stringify([FORMAT, version, endianness(), realPath, keptHeaders, zone]);
  }

  /** The saved snapshot, or an empty one. */
  async load(): Promise<Snapshot> {
    const saved = await withFile(this.#file, 'r', (file) => this.#read(file)).catch(() => undefined);
    return saved ?? emptySnapshot();
  }

  /** Never fails. The snapshot must not change meanwhile. */
  async save(snapshot: Snapshot): Promise<void> {
    try {
      const compact = await withoutDeadRows(snapshot);
      await replaceFile(this.#file, `${this.#file}.${process.pid}-${++drafts}.draft`, (file) =>
        this.#write(file, compact),
      );
      await removeAbandonedDrafts(dirname(this.#file));
    } catch {
      // Without a cache the next open is slower, and nothing else.
    }
  }

  async #read(file: FileHandle): Promise<Snapshot | undefined> {
    const headLength = (await readAt(file, 0, 4)).readUInt32LE();
    const headBytes = await readAt(file, 4, Math.min(headLength, MAX_HEAD_BYTES));
    const head = JSON.parse(headBytes.toString()) as Head;
    const { length, poolLength, ancestorsLength } = head;
    const numbers = length * columnNames.length + ancestorsLength + 1;
    const size = 4 + headLength + numbers * 8 + head.present * 4 + head.namesLength + poolLength;
    if (head.key !== this.#key || size !== (await file.stat()).size) return undefined;

    const room = [length, poolLength, ancestorsLength].map((used) => Math.ceil(used * SPARE_ROOM));
    const data = { ...emptyRecordData(...room), length, poolLength, ancestorsLength };
    const rows = new Uint32Array(head.present);
    const names = Buffer.allocUnsafe(head.namesLength);
    const sections = sectionsOf(data, rows, names);
    let position = 4 + headLength;
    await Promise.all(
      sections.map((section) => readInto(file, section, (position += section.length) - section.length)),
    );
    if ((await readAt(file, position, 8)).readDoubleLE() !== (await checksumOf([headBytes, ...sections])))
      return undefined;
    data.names = length > 0 ? names.toString().split('\0') : [];
    return { records: new Records(data), rows: Array.from(rows), marks: head.marks, revision: 0 };
  }

  async #write(file: FileHandle, { records: { data }, rows, marks }: Snapshot): Promise<void> {
    const { length, poolLength, ancestorsLength } = data;
    const names = Buffer.from(data.names.join('\0'));
    const sizes = { present: rows.length, length, poolLength, ancestorsLength, namesLength: names.length };
    const head = Buffer.from(JSON.stringify({ key: this.#key, marks, ...sizes } satisfies Head));
    const sections = [head, ...sectionsOf(data, Uint32Array.from(rows), names)];
    const frame = Buffer.alloc(12);
    frame.writeUInt32LE(head.length);
    frame.writeDoubleLE(await checksumOf(sections), 4);
    let position = 0;
    for (const bytes of [frame.subarray(0, 4), ...sections, frame.subarray(4)]) {
      position = await writeAt(file, position, bytes);
    }
  }
}

function sectionsOf(data: RecordData, rows: Uint32Array, names: Uint8Array): Uint8Array[] {
  return [
    ...columnNames.map((name) => data.columns[name].subarray(0, data.length)),
    data.ancestors.subarray(0, data.ancestorsLength),
    rows,
    names,
    data.pool.subarray(0, data.poolLength),
  ].map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
}

async function checksumOf(sections: Uint8Array[]): Promise<number> {
  let sum = 0;
  for (const section of sections) {
    for (let at = 0; at < section.length; at += CHECKSUM_STEP_BYTES) {
      if (at > 0) await nextTurn();
      sum = crc32(section.subarray(at, at + CHECKSUM_STEP_BYTES), sum);
    }
  }
  return sum;
}

async function withoutDeadRows(snapshot: Snapshot): Promise<Snapshot> {
  if (snapshot.rows.length >= snapshot.records.length * (1 - MAX_DEAD_SHARE)) return snapshot;
  const records = new Records();
  await forEachPaced(snapshot.rows, (row) => records.copy(snapshot.records, row));
  return { ...snapshot, records, rows: snapshot.rows.map((_, index) => index) };
}

async function removeAbandonedDrafts(folder: string): Promise<void> {
  for (const name of (await readdir(folder)).filter((entry) => entry.endsWith('.draft'))) {
    const draft = join(folder, name);
    if (Date.now() - (await stat(draft)).mtimeMs > ABANDONED_MILLISECONDS) await rm(draft, { force: true });
  }
}
