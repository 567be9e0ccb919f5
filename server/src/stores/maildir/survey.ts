// Compares the names in a Maildir with those of a snapshot, listing only the folders that have changed.
import { opendir, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { lastingStamp, stampOf } from '../../system/file-stamp.ts';
import { countPaced } from '../../system/pace.ts';
import { errorCode } from '../../system/user-error.ts';
import type { Row } from '../records.ts';
import type { Snapshot } from '../store.ts';
import { uniquePart } from './file-name.ts';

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

export async function surveyMaildir(path: string, snapshot: Snapshot, signal?: AbortSignal): Promise<Survey> {
  const stamps = () => Promise.all(messageFolders.map((folder) => stat(join(path, folder)).then(stampOf, errorCode)));
  for (let attempt = 1; ; attempt++) {
    const before = await stamps();
    const survey = await compare(path, snapshot, signal);
    if (attempt === MAX_LISTINGS || survey.vanished.size + survey.appeared.length === 0) return survey;
    // A file that is renamed during a listing can be left out of it, or be there under both names.
    const suspect = survey.vanished.size > 0 || snapshot.rows.length > 0;
    if (!suspect || (await stamps()).join() === before.join()) return survey;
  }
}

async function compare(path: string, snapshot: Snapshot, signal?: AbortSignal): Promise<Survey> {
  const survey: Survey = { stamps: {}, appeared: [], renamed: new Map(), vanished: new Set() };
  for (const folder of messageFolders) await compareFolder(path, folder, snapshot, survey, signal);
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

async function compareFolder(path: string, folder: string, snapshot: Snapshot, survey: Survey, signal?: AbortSignal) {
  let files: string[] = [];
  try {
    const stats = await stat(join(path, folder));
    if (snapshot.marks[folder] === stampOf(stats)) return;
    survey.stamps[folder] = lastingStamp(stats);
    files = await readdir(join(path, folder));
  } catch (error) {
    // Archives and version control drop an empty `new`.
    if (folder !== 'new' || errorCode(error) !== 'ENOENT') throw error;
    survey.stamps[folder] = '';
  }
  const { known, unknown } = await setApart(snapshot, `${folder}/`, files, signal);
  for (const file of unknown)
    if (!known.delete(file) && !file.startsWith('.')) survey.appeared.push(`${folder}/${file}`);
  for (const row of known.values()) survey.vanished.add(row);
}

/**
 * The rows and the files that were not paired off. A listing is usually sorted, and rows were numbered from one, so
 * walking the two side by side pairs nearly all. What it leaves, in whatever order, is still to be compared by name.
 */
async function setApart({ records, rows }: Snapshot, prefix: string, files: string[], signal?: AbortSignal) {
  const known = new Map<string, Row>();
  const unknown: string[] = [];
  const isPresent = new Uint8Array(records.length);
  for (let place = 0; place < rows.length; place++) isPresent[rows[place] ?? 0] = 1;
  let next = 0;
  const pair = (row: Row) => {
    const name = isPresent[row] ? records.name(row) : '';
    if (!name.startsWith(prefix)) return;
    const file = name.slice(prefix.length);
    while (next < files.length && files[next] !== file && (files[next] ?? '') < file) unknown.push(files[next++] ?? '');
    if (files[next] === file) next++;
    else known.set(file, row);
  };
  await countPaced(records.length, pair, signal);
  return { known, unknown: unknown.concat(files.slice(next)) };
}
