// Compares the names in a Maildir with those of a snapshot, listing only the folders that have changed.
import { statSync } from 'node:fs';
import { opendir } from 'node:fs/promises';
import { join } from 'node:path';
import { lastingStamp, stampOf } from '../../system/file-stamp.ts';
import { errorCode } from '../../system/user-error.ts';
import type { Row } from '../records.ts';
import type { Snapshot } from '../store.ts';
import { uniquePart } from './file-name.ts';
import { mismatchIn } from './listing.ts';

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

export async function surveyMaildir(path: string, snapshot: Snapshot, signal?: AbortSignal): Promise<Survey> {
  const stamps = () => messageFolders.map((folder) => stampOrFailure(join(path, folder))).join();
  for (let attempt = 1; ; attempt++) {
    const before = stamps();
    const survey = await compare(path, snapshot, signal);
    if (attempt === MAX_LISTINGS || survey.vanished.size + survey.appeared.length === 0) return survey;
    // A file that is renamed during a listing can be left out of it, or be there under both names.
    const suspect = survey.vanished.size > 0 || snapshot.rows.length > 0;
    if (!suspect || stamps() === before) return survey;
  }
}

async function compare(path: string, snapshot: Snapshot, signal?: AbortSignal): Promise<Survey> {
  const survey: Survey = { stamps: {}, appeared: [], renamed: new Map(), vanished: new Set() };
  for (const folder of messageFolders) {
    const isNew = folder === 'new';
    // Archives and version control drop an empty `new`.
    const stats = statSync(join(path, folder), { throwIfNoEntry: !isNew });
    if (stats && snapshot.marks[folder] === stampOf(stats)) continue;
    survey.stamps[folder] = stats ? lastingStamp(stats) : '';
    const { unknown, missing } = stats
      ? await mismatchIn(join(path, folder), snapshot, isNew, signal)
      : { unknown: [], missing: snapshot.rows.filter((row) => snapshot.records.get('nameHash', row) < 0) };
    for (const file of unknown) if (!file.startsWith('.')) survey.appeared.push(`${folder}/${file}`);
    for (const row of missing) survey.vanished.add(row);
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
