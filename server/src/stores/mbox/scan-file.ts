// Scans an mbox from some message to its end, in ranges that can run side by side.
import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../system/file-io.ts';
import type { Task } from '../../system/task.ts';
import { UserError } from '../../system/user-error.ts';
import type { KeptHeaders } from '../header-scanner.ts';
import type { RecordData } from '../records.ts';
import { runScanJobs } from '../scan-pool.ts';
import type { Framing } from './entry.ts';
import { DELIMITER } from './mmdf-delimiter.ts';
import type { MboxJob } from './scan-range.ts';
import { isUndatedSeparator, MAX_SEPARATOR_BYTES, parseSeparator } from './separator.ts';

const RANGE_BYTES = 2 ** 21;
const OPENING_BYTES = 2 * MAX_SEPARATOR_BYTES;
/** Delivery to an empty file may start with an empty line, and an editor may have added a byte order mark. */
const preamble = /^(?:\xef\xbb\xbf)?[\r\n]*/;

export interface FileScan {
  file: FileHandle;
  size: number;
  /** 0, or where a message starts. */
  from: number;
  keptHeaders: KeptHeaders;
}

export interface Layout {
  framing: Framing;
  /** Where the first message starts. */
  start: number;
  /** Whether the first separator lacks a date. */
  undated: boolean;
}

/** What the start of a file shows it to be; undefined when it is no mailbox. */
export async function layoutOf(file: FileHandle): Promise<Layout | 'empty' | undefined> {
  const bytes = await readAt(file, 0, OPENING_BYTES);
  const firstEntry = bytes.toString('latin1').replace(preamble, '');
  const start = bytes.length - firstEntry.length;
  if (firstEntry === '' && bytes.length < OPENING_BYTES) return 'empty';
  if (firstEntry.startsWith(DELIMITER)) return { framing: 'mmdf', start, undated: false };
  const undated = !parseSeparator(firstEntry);
  return undated && !isUndatedSeparator(firstEntry, true) ? undefined : { framing: 'mbox', start, undated };
}

export const notAMailboxFile = (): UserError =>
  new UserError('it is not a mailbox; an mbox file starts with a line like "From SENDER DATE"');

export async function scanMboxFile({ file, size, from, keptHeaders }: FileScan, task?: Task): Promise<RecordData[]> {
  const layout = await layoutOf(file);
  if (layout === 'empty') return [];
  if (!layout) throw notAMailboxFile();
  const { framing, undated } = layout;
  const first = Math.max(from, layout.start);
  const jobs: MboxJob[] = [];
  for (let start = first; start < size; start += RANGE_BYTES) {
    const stop = Math.min(start + RANGE_BYTES, size);
    jobs.push({
      kind: 'mbox',
      framing,
      file: file.fd,
      size,
      start,
      stop,
      aligned: start === first,
      undated,
      keptHeaders,
    });
  }
  const guesses = await runScanJobs(jobs, size - first, task);

  // A range may have begun at a line that only looks like a separator, inside a body that Content-Length covers.
  const batches: RecordData[] = [];
  let next = first;
  for (const [index, job] of jobs.entries()) {
    if (next >= job.stop) continue;
    const guess = guesses[index];
    const isRight = guess && guess.length > 0 && guess.columns.place[0] === next;
    for (const batch of isRight ? [guess] : await runScanJobs([{ ...job, start: next, aligned: true }], 0)) {
      batches.push(batch);
      next = (batch.columns.place[batch.length - 1] ?? 0) + (batch.columns.extent[batch.length - 1] ?? 0);
    }
  }
  return batches;
}
