// IMAP cannot change a message. The changed one is added, and the old one purged only once the server shows the new.
import { checksum } from '../../system/checksum.ts';
import { UserError } from '../../system/user-error.ts';
import type { Row } from '../records.ts';
import { messageIsGone, type Replacement, type Store } from '../store.ts';
import type { Journal } from './journal.ts';
import { withLf } from './line-ends.ts';
import { appendsToRecord } from './to-journal.ts';

type ServerStore = Store &
  Required<Pick<Store, 'fetchNews'>> & { mailbox: string; keywordsOf(rows: Row[]): Promise<string[][]> };

/** What was recorded for each row by an attempt that the link cut short, so that the next does not add it again. */
const attempts = new WeakMap<Store, Map<Row, { sum: number; firstNewRow: Row }>>();

const sumOf = (bytes: Uint8Array): number =>
  checksum(withLf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)));

async function refresh(store: ServerStore): Promise<void> {
  await store.fetchNews();
  await store.scan();
}

export async function replaceMessages(store: ServerStore, journal: Journal, edits: Replacement[]): Promise<Row[]> {
  const { snapshot } = store;
  const { records } = snapshot;
  await refresh(store);
  const present = new Set(snapshot.rows);
  if (!edits.every(({ row }) => present.has(row))) throw messageIsGone();

  const tried = attempts.get(store) ?? new Map<Row, { sum: number; firstNewRow: Row }>();
  attempts.set(store, tried);
  const untried = edits.filter(({ row, bytes }) => tried.get(row)?.sum !== sumOf(bytes));
  const keywords = await store.keywordsOf(untried.map(({ row }) => row));
  const copies = untried.map(({ row, bytes }, place) => ({
    bytes,
    keywords: keywords[place],
    flags: records.get('flags', row),
    received: records.get('received', row),
  }));
  await journal.record(appendsToRecord(store.mailbox, copies));
  for (const { row, bytes } of untried) tried.set(row, { sum: sumOf(bytes), firstNewRow: records.length });
  await journal.replay();
  await refresh(store);

  const successors = new Set<Row>();
  const done: Row[] = [];
  const firstNewRow = edits.reduce((first, { row }) => Math.min(first, tried.get(row)?.firstNewRow ?? first), Infinity);
  const arrivals = new Map<Row, number>();
  for (const row of snapshot.rows.filter((each) => each >= firstNewRow)) {
    const bytes = await store.read(row);
    if (bytes) arrivals.set(row, checksum(bytes));
  }
  for (const { row } of edits) {
    const sum = tried.get(row)?.sum;
    tried.delete(row);
    const [successor] = [...arrivals].find(([each, own]) => own === sum && !successors.has(each)) ?? [];
    if (successor === undefined) continue;
    successors.add(successor);
    done.push(row);
  }
  await store.commit(done.map((row) => ({ row, mask: 0, flags: 0, purge: true })));
  if (done.length < edits.length) {
    throw new UserError('the server did not store the changed message as it was sent, so the original is kept');
  }
  return [...successors];
}
