// Each draft has a private folder: its record, the claim of the engine that has it open, and parts taken from other mail.
import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Config } from '../muttrc/config.ts';
import { flushFolder, replaceFile } from '../system/file-io.ts';
import { stateFolder } from '../system/folders.ts';
import { causeOf, errorCode, UserError } from '../system/user-error.ts';
import type { Draft, Origin, PartOptions } from './draft.ts';
import { claimNew, holdsClaim, lapsedClaim, releaseClaim, takeClaim } from './draft-claim.ts';
import { type DraftRecord, decodeRecord, encodeRecord } from './draft-record.ts';

const recordName = 'draft.json';
const draftsFolder = () => join(stateFolder(), 'drafts');

/** Ids sort by age. */
const newId = () => `${Date.now().toString(36)}${randomBytes(3).toString('hex')}`;

export class StoredDraft implements Draft {
  readonly id: string;
  readonly mailbox: string;
  text: string;
  parts: Record<string, PartOptions>;
  origin?: Origin;
  config: Config;
  #folder: string;
  #isOnDisk: boolean;
  #isClosed = false;
  #written = '';
  #turn: Promise<unknown> = Promise.resolve();

  /** With `id`, it is a draft that this engine has claimed. */
  constructor({ content, mailbox }: DraftRecord, config: Config, id?: string) {
    this.id = id ?? newId();
    this.mailbox = mailbox;
    this.text = content.text;
    this.parts = structuredClone(content.parts);
    this.origin = content.origin;
    this.config = config;
    this.#folder = join(draftsFolder(), this.id);
    this.#isOnDisk = id !== undefined;
  }

  /** Resolves once the draft as it is now, or a later state, is flushed. Calls that pile up share one write. */
  save(): Promise<void> {
    return this.#inTurn(async () => {
      const record = encodeRecord({ content: this, mailbox: this.mailbox });
      if (this.#isClosed || record === this.#written) return;
      await this.#write(recordName, record);
      this.#written = record;
    });
  }

  keepFile(name: string, bytes: Uint8Array): Promise<string> {
    return this.#inTurn(() => this.#write(join(randomBytes(3).toString('hex'), name), bytes));
  }

  /** Leaves it for the next engine that starts. */
  release(): Promise<void> {
    return this.#inTurn(async () => {
      this.#isClosed = true;
      if (this.#isOnDisk) await releaseClaim(this.#folder);
    });
  }

  /** The record goes first, so that a draft which was sent is not offered again for the sake of a stubborn part. */
  remove(): Promise<void> {
    return this.#inTurn(async () => {
      this.#isClosed = true;
      if (!holdsClaim(this.#folder)) return;
      await rm(join(this.#folder, recordName), { force: true });
      await rm(this.#folder, { recursive: true, force: true });
    });
  }

  /** Answers with the path. */
  async #write(name: string, content: string | Uint8Array): Promise<string> {
    if (!holdsClaim(this.#folder)) {
      // An engine that could not see this one running has taken the folder. Each goes on with a copy of its own.
      if (this.#isOnDisk) this.#folder = join(draftsFolder(), newId());
      await mkdir(this.#folder, { recursive: true, mode: 0o700 });
      await claimNew(this.#folder);
      await flushFolder(dirname(this.#folder));
      this.#isOnDisk = true;
    }
    const path = join(this.#folder, name);
    await replaceFile(path, join(this.#folder, `${process.pid}.tmp`), async (file) => {
      await file.writeFile(content);
      await file.sync();
    });
    await flushFolder(dirname(path));
    return path;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(work).catch((error) => {
      throw new UserError(`Cannot keep the draft in ${dirname(this.#folder)}: ${causeOf(error)}.`);
    });
    this.#turn = done.catch(() => undefined);
    return done;
  }
}

/** A draft that no running engine has open. */
export interface LeftDraft extends DraftRecord {
  id: string;
  /** Undefined when another engine has taken it meanwhile. */
  claim(config: Config): Promise<StoredDraft | undefined>;
}

async function leftDraft(id: string): Promise<LeftDraft | undefined> {
  const folder = join(draftsFolder(), id);
  const read = async () => decodeRecord(await readFile(join(folder, recordName), 'utf8'));
  const lapsed = await lapsedClaim(folder);
  if (!lapsed) return undefined;
  if (!(await readdir(folder)).includes(recordName)) {
    if (await takeClaim(folder, lapsed)) await rm(folder, { recursive: true, force: true });
    return undefined;
  }
  return {
    ...(await read()),
    id,
    // It is read again, since another engine may have changed and released it while the user was being asked.
    claim: async (config) =>
      (await takeClaim(folder, lapsed)) ? new StoredDraft(await read(), config, id) : undefined,
  };
}

/** Oldest first. One that cannot be read is reported and left as it is. */
export async function leftDrafts(warn: (text: string) => void): Promise<LeftDraft[]> {
  const report = (path: string) => (error: unknown) => {
    if (!['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) warn(`Cannot recover ${path}: ${causeOf(error)}.`);
    return undefined;
  };
  const ids = (await readdir(draftsFolder()).catch(report(draftsFolder()))) ?? [];
  const found = ids.toSorted().map((id) => leftDraft(id).catch(report(join(draftsFolder(), id, recordName))));
  return (await Promise.all(found)).filter((draft) => draft !== undefined);
}

/** For a draft whose message reached the outbox just before its engine died. */
export async function discardDraft(id: string): Promise<void> {
  if (/^\w+$/.test(id)) await rm(join(draftsFolder(), id), { recursive: true, force: true });
}
