// Compares the names in a Maildir with those of a snapshot, listing only the folders that have changed.
import { statSync } from 'node:fs';
import { opendir } from 'node:fs/promises';
import { join } from 'node:path';
import { firstWhere } from '../../system/bisect.ts';
import { stampOf } from '../../system/file-stamp.ts';
import { countPaced } from '../../system/pace.ts';
import { errorCode } from '../../system/user-error.ts';
import type { Row } from '../records.ts';
import type { Snapshot } from '../store.ts';
import { uniquePart } from './file-name.ts';
import { type FolderListing, listChanged } from './listing.ts';

/** Mail moves from `new` to `cur`, so in this order a message on the move is not missed. */
export const messageFolders = ['new', 'cur'] as const;

export interface Survey {
  /** For each folder that was listed, the stamp that it had before. */
  stamps: Record<string, string>;
  appeared: string[];
  renamed: Map<Row, string>;
  vanished: Set<Row>;
}

const MAX_LISTINGS = 3;

/** One message's file name, or '', without listing the whole folder. */
export async function someNameIn(folder: string): Promise<string> {
  for await (const { name } of await opendir(folder)) if (!name.startsWith('.')) return name;
  return '';
}

function stampOrFailure(folder: string): string | undefined {
  try {
    return stampOf(statSync(folder));
  } catch (error) {
    return errorCode(error);
  }
}

export async function surveyMaildir(
  path: string,
  snapshot: Snapshot,
  signal?: AbortSignal,
  listedAhead?: Promise<FolderListing | undefined>,
): Promise<Survey> {
  const stamps = () => messageFolders.map((folder) => stampOrFailure(join(path, folder))).join();
  for (let attempt = 1; ; attempt++) {
    const before = stamps();
    const survey = await compare(path, snapshot, signal, listedAhead);
    if (attempt === MAX_LISTINGS || survey.vanished.size + survey.appeared.length === 0) return survey;
    // A file that is renamed during a listing can be left out of it, or be there under both names.
    const suspect = survey.vanished.size > 0 || snapshot.rows.length > 0;
    if (!suspect || stamps() === before) return survey;
  }
}

async function compare(
  path: string,
  snapshot: Snapshot,
  signal?: AbortSignal,
  listedAhead?: Promise<FolderListing | undefined>,
): Promise<Survey> {
  const survey: Survey = { stamps: {}, appeared: [], renamed: new Map(), vanished: new Set() };
  for (const folder of messageFolders) {
    const earlier = folder === 'cur' ? listedAhead : undefined;
    const listing = await listChanged(join(path, folder), snapshot.marks[folder], earlier).catch((error: unknown) => {
      // Archives and version control drop an empty `new`.
      if (folder !== 'new' || errorCode(error) !== 'ENOENT') throw error;
      return { stamp: '', files: [] };
    });
    if (!listing) continue;
    survey.stamps[folder] = listing.stamp;
    await compareFolder(folder, listing.files, snapshot, survey, signal);
  }
  if (survey.vanished.size === 0) return survey;
  const lost = new Map([...survey.vanished].map((row) => [uniquePart(snapshot.records.name(row)), row]));
  survey.appeared = survey.appeared.filter((name) => {
    const row = lost.get(uniquePart(name));
    if (row === undefined || !survey.vanished.delete(row)) return true;
    survey.renamed.set(row, name);
    return false;
  });
  return survey;
}

async function compareFolder(
  folder: string,
  files: string[],
  snapshot: Snapshot,
  survey: Survey,
  signal?: AbortSignal,
) {
  const { known, unknown } = await setApart(snapshot, folder, files, signal);
  for (const file of unknown)
    if (!known.delete(file) && !file.startsWith('.')) survey.appeared.push(`${folder}/${file}`);
  for (const row of known.values()) survey.vanished.add(row);
}

/** The rows that are present and in the folder, lowest first. */
function rowsIn({ records, rows }: Snapshot, folder: string): Int32Array {
  const { isInNew } = records.data.columns;
  const wanted = Number(folder === 'new');
  const found = new Int32Array(rows.length);
  let count = 0;
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place] ?? 0;
    if (isInNew[row] === wanted) found[count++] = row;
  }
  return found.subarray(0, count).sort();
}

/** -1 if it is not there, and perhaps if `files` are not sorted. */
function placeAmong(files: string[], file: string): number {
  const place = firstWhere(0, files.length, (at) => (files[at] ?? '') >= file);
  return files[place] === file ? place : -1;
}

/**
 * The rows and the files that were not paired off. A listing is usually sorted, and rows were numbered from one, so a
 * row's file is nearly always the one after the last. What this leaves is still to be compared by name.
 */
async function setApart(snapshot: Snapshot, folder: string, files: string[], signal?: AbortSignal) {
  const rows = rowsIn(snapshot, folder);
  const known = new Map<string, Row>();
  const isPaired = new Uint8Array(files.length);
  let next = 0;
  const pair = (index: number) => {
    const row = rows[index] ?? 0;
    const file = snapshot.records.name(row).slice(folder.length + 1);
    const place = next < files.length && files[next] === file ? next : placeAmong(files, file);
    if (place < 0) return void known.set(file, row);
    isPaired[place] = 1;
    next = place + 1;
  };
  await countPaced(rows.length, pair, signal);
  const unknown: string[] = [];
  for (let place = isPaired.indexOf(0); place >= 0; place = isPaired.indexOf(0, place + 1))
    unknown.push(files[place] ?? '');
  return { known, unknown };
}
