// Replaces the end of an mbox in place. That keeps its owner, mode and links, and a delivery agent that has opened it
// and waits for the lock still writes to the right file. The caller holds the locks.
//
//   1. The new tail goes to a recovery file, which is flushed and then given its name.
//   2. The mailbox grows by a filler that ends in a unique marker. A full disk shows here, with nothing overwritten.
//   3. The new tail is copied over the old, and flushed.
//   4. The mailbox is cut to its new size, which removes the marker.
//   5. The recovery file is removed.
//
// After a kill at any point, `recover` finishes the work. The marker shows where mail delivered since then begins.
import { createWriteStream, existsSync } from 'node:fs';
import { type FileHandle, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { checksum, hashText } from '../../system/checksum.ts';
import { flushFolder, readAt, replaceFile, withFile, writeAt } from '../../system/file-io.ts';
import { stateFolder } from '../../system/folders.ts';
import { UserError } from '../../system/user-error.ts';

const RECOVERY_VERSION = 1;
/** The plan, as JSON, is padded to this length; the new tail follows it. */
const PLAN_BYTES = 8192;
const CHUNK_BYTES = 2 ** 20;

interface Plan {
  version: number;
  mailbox: string;
  /** Where the tail starts. */
  offset: number;
  oldSize: number;
  newSize: number;
  oldSum: number;
  newSum: number;
  marker: string;
}

/** Bytes, or a range of the mailbox as it is now. */
export type Piece = Uint8Array | { start: number; end: number };

type Pieces = Iterable<Piece> | AsyncIterable<Piece>;

/** A mailbox, and its recovery file. */
export interface Site {
  path: string;
  journal: string;
}

export const siteOf = (path: string): Site => ({
  path,
  journal: join(stateFolder(), 'recovery', hashText(path).toString(16)),
});

export const needsRecovery = ({ journal }: Site): boolean => existsSync(journal);

async function* chunksOf(file: FileHandle, start: number, end: number): AsyncGenerator<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES) {
    const length = Math.min(CHUNK_BYTES, end - at);
    const chunk = await readAt(file, at, length);
    if (chunk.length < length) throw new UserError('a program that takes no lock has shortened it');
    yield chunk;
  }
}

async function sumOf(file: FileHandle, start: number, end: number): Promise<number> {
  let sum = 0;
  for await (const chunk of chunksOf(file, start, end)) sum = checksum(chunk, sum);
  return sum;
}

/** Empty lines harm no message, should another program read the mailbox with them in it. */
function fillerOf({ oldSize, newSize, marker }: Plan): Buffer {
  return Buffer.concat([Buffer.alloc(Math.max(newSize - oldSize, 0), '\n'), Buffer.from(marker)]);
}

/** Makes `pieces` the content of the mailbox from `offset` on. It must still be `oldSize` long. */
export async function rewriteTail(
  site: Site,
  file: FileHandle,
  { offset, oldSize }: { offset: number; oldSize: number },
  pieces: Pieces,
): Promise<void> {
  const { path, journal } = site;
  const marker = `\n\n[Lurcher was rewriting this mailbox; open it in Lurcher to finish. ${Math.random().toString(36).slice(2)}]\n\n`;
  const plan = { version: RECOVERY_VERSION, mailbox: path, offset, oldSize, newSize: 0, oldSum: 0, newSum: 0, marker };
  const isRecovering = needsRecovery(site);
  await replaceFile(journal, `${journal}.draft`, async (draft) => {
    const end = await writePieces(draft, file, pieces);
    plan.newSize = offset + end - PLAN_BYTES;
    plan.newSum = await sumOf(draft, PLAN_BYTES, end);
    plan.oldSum = await sumOf(file, offset, oldSize);
    const page = Buffer.alloc(PLAN_BYTES, ' ');
    page.write(JSON.stringify(plan));
    await writeAt(draft, 0, page);
    await draft.sync();
    if ((await file.stat()).size !== oldSize) throw new UserError('a program that takes no lock is changing it');
  });
  await flushFolder(dirname(journal));
  const filler = fillerOf(plan);
  try {
    await writeAt(file, oldSize, filler);
    await file.sync();
  } catch (error) {
    await file.truncate(oldSize);
    // During a recovery the mailbox is still damaged, and the recovery file is what makes it whole.
    if (!isRecovering) await rm(journal);
    throw error;
  }
  await withFile(journal, 'r', async (source) => {
    let position = offset;
    for await (const chunk of chunksOf(source, PLAN_BYTES, PLAN_BYTES + plan.newSize - offset)) {
      position = await writeAt(file, position, chunk);
    }
  });
  await file.sync();
  // Mail from a program that takes no lock now lies after the marker, just as it would after a kill.
  if ((await file.stat()).size !== oldSize + filler.length) return recover(site, file);
  await file.truncate(plan.newSize);
  await file.sync();
  await rm(journal);
}

/** Gathers small pieces into large writes. Returns where they end. */
async function writePieces(draft: FileHandle, mailbox: FileHandle, pieces: Pieces): Promise<number> {
  let position = PLAN_BYTES;
  let gathered: Uint8Array[] = [];
  let gatheredBytes = 0;
  for await (const piece of pieces) {
    for await (const chunk of piece instanceof Uint8Array ? [piece] : chunksOf(mailbox, piece.start, piece.end)) {
      gathered.push(chunk);
      gatheredBytes += chunk.length;
      if (gatheredBytes < CHUNK_BYTES) continue;
      position = await writeAt(draft, position, Buffer.concat(gathered));
      gathered = [];
      gatheredBytes = 0;
    }
  }
  return writeAt(draft, position, Buffer.concat(gathered));
}

/** Finishes a rewrite that was cut short, if there was one. */
export async function recover(site: Site, file: FileHandle): Promise<void> {
  if (!needsRecovery(site)) return;
  const { path, journal } = site;
  await withFile(journal, 'r', async (source) => {
    const plan = await readPlan(source, journal, path);
    const { offset, newSize, newSum } = plan;
    const { size } = await file.stat();
    const delivered = await startOfLaterMail(file, size, plan);
    if (delivered === undefined) {
      const isFinished = size >= newSize && (await sumOf(file, offset, newSize)) === newSum;
      return isFinished ? rm(journal) : setAside(source, journal);
    }
    async function* pieces(start: number): AsyncGenerator<Piece> {
      yield* chunksOf(source, PLAN_BYTES, PLAN_BYTES + newSize - offset);
      const endsLine = newSize === offset || (await readAt(source, PLAN_BYTES + newSize - offset - 1, 1))[0] === 10;
      if (!endsLine && start < size) yield Buffer.from('\n\n');
      yield { start, end: size };
      // Windows does not let a file be replaced while it is open.
      await source.close();
    }
    await rewriteTail(site, file, { offset, oldSize: size }, pieces(delivered));
  });
}

async function readPlan(source: FileHandle, journal: string, path: string): Promise<Plan> {
  const text = (await readAt(source, 0, PLAN_BYTES)).toString();
  try {
    const plan = JSON.parse(text) as Plan;
    const isOurs = plan.version === RECOVERY_VERSION && plan.mailbox === path;
    if (isOurs && (await sumOf(source, PLAN_BYTES, PLAN_BYTES + plan.newSize - plan.offset)) === plan.newSum)
      return plan;
  } catch {
    // Reported below, like any other plan that cannot be followed.
  }
  throw new UserError(
    `a sync was cut short, and its recovery file is damaged or from another version of Lurcher. Move ${journal} elsewhere to go on, and look in it for any missing mail`,
  );
}

/** Undefined when the mailbox shows no sign of unfinished work. */
async function startOfLaterMail(file: FileHandle, size: number, plan: Plan): Promise<number | undefined> {
  const { offset, oldSize, oldSum, newSize, newSum, marker } = plan;
  const filler = fillerOf(plan);
  const found = await readAt(file, oldSize, filler.length);
  if (found.toString('latin1', filler.length - marker.length) === marker) return oldSize + filler.length;
  // After an append the old content is there whether or not the work was finished.
  if (newSize > oldSize && size >= newSize && (await sumOf(file, offset, newSize)) === newSum) return undefined;
  if (size < oldSize || (await sumOf(file, offset, oldSize)) !== oldSum) return undefined;
  const difference = found.findIndex((byte, index) => byte !== filler[index]);
  return oldSize + (difference < 0 ? found.length : difference);
}

/** Another program has rewritten the mailbox since, so nothing in it can safely be overwritten. */
async function setAside(source: FileHandle, journal: string): Promise<never> {
  const saved = `${journal}-${Date.now()}.mbox`;
  const tail = source.createReadStream({ start: PLAN_BYTES });
  await pipeline(tail, createWriteStream(saved, { mode: 0o600, flush: true }));
  await rm(journal);
  throw new UserError(
    `a sync was cut short, and another program has rewritten the mailbox since. The messages that were being written are safe in the mailbox ${saved}; open this one again to go on`,
  );
}
