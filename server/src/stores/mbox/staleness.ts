// How much of a large file's snapshot still holds, once the file's stamp has changed.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { stampOf } from '../../system/file-stamp.ts';
import type { Snapshot } from '../store.ts';
import { areHeadsAsScanned, readHead } from './heads.ts';

/** A smaller file is scanned whole after any change. */
const MIN_BYTES = 2 ** 22;
const SAMPLED_ROWS = 64;

const isLargeAndKnown = ({ marks, rows }: Snapshot, stats: Stats) =>
  marks.inode === stats.ino && Number(marks.size) >= MIN_BYTES && rows.length > 0;

/** It goes by a sample of the messages. */
export async function onlyGrew(file: FileHandle, snapshot: Snapshot, stats: Stats): Promise<boolean> {
  const { marks, rows, records } = snapshot;
  const isLonger = stats.size > Number(marks.size) || marks.recentStamp === stampOf(stats);
  if (!isLonger || !isLargeAndKnown(snapshot, stats)) return false;
  const stride = Math.ceil(rows.length / SAMPLED_ROWS);
  const sample = Array.from({ length: Math.ceil(rows.length / stride) }, (_, n) => rows.at(-1 - n * stride) ?? 0);
  return (await Promise.all(sample.map((row) => readHead(file, records, row)))).every(Boolean);
}

/**
 * mutt sets a file's times when it only reads it, and NeoMutt cuts them to whole seconds. But both also put the time of
 * the last change back after they write flags, so the times alone prove nothing.
 */
export async function wasOnlyTouched(
  file: FileHandle,
  snapshot: Snapshot,
  stats: Stats,
  signal?: AbortSignal,
): Promise<boolean> {
  const { marks, rows, records } = snapshot;
  const modified = Number(marks.modified);
  const looksSame = stats.size === marks.size && [modified, modified - (modified % 1000)].includes(stats.mtimeMs);
  if (!marks.stamp || !looksSame || !isLargeAndKnown(snapshot, stats)) return false;
  return areHeadsAsScanned(file, records, rows, signal);
}
