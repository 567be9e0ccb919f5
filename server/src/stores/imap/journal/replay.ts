// Makes the journal's changes on the server, one at a time, and decides what becomes of those that are refused.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { ImapFlow, MailboxObject } from 'imapflow';
import { Unreachable } from '../../../network/errors.ts';
import { flushFolder, replaceFile, writeAt } from '../../../system/file-io.ts';
import { stateFolder } from '../../../system/folders.ts';
import { Refusal } from '../connection/command.ts';
import { append, copy } from './arrivals.ts';
import {
  type CopyChange,
  type FlagsChange,
  type Hold,
  type Messages,
  type PurgeChange,
  type Step,
  sameMailbox,
} from './change.ts';
import type { Entry, JournalFolder } from './folder.ts';
import type { JournalLock } from './lock.ts';
import { purge } from './purge.ts';
import { DELETED, keepsFlag, present, select, storeFlags, without } from './selection.ts';

/** A change that the server keeps putting off counts as refused in the end, or it would hold up all the others. */
const MAX_DEFERRALS = 5;

export interface ReplayContext {
  client: ImapFlow;
  folder: JournalFolder;
  lock: JournalLock;
  deferrals: Map<string, number>;
  tell(text: string): void;
}

const count = (uids: number[]): string => (uids.length === 1 ? '1 message' : `${uids.length} messages`);

const concerns = (hold: Hold, { mailbox, uidValidity }: Messages): boolean =>
  sameMailbox(hold.mailbox, mailbox) && hold.uidValidity === uidValidity;

export class Replay {
  readonly #context: ReplayContext;
  /** Reused while it stays selected, since UIDVALIDITY cannot change under a selection. */
  #selected: { name: string; mailbox: MailboxObject } | undefined;

  constructor(context: ReplayContext) {
    this.#context = context;
  }

  /** Afterwards the change has left the journal, unless this throws. */
  async send(id: string): Promise<void> {
    const { client, folder, lock, deferrals } = this.#context;
    const entry = await folder.entry(id);
    if (!entry) return;
    await lock.confirm();
    const step: Step = {
      progress: await folder.progress(id),
      save: (progress) => lock.confirm().then(() => folder.saveProgress(id, progress)),
    };
    try {
      await this.#make(entry, step);
    } catch (error) {
      // On a dead link imapflow's answers look like refusals.
      if (!(error instanceof Refusal) || !client.usable) throw error;
      deferrals.set(id, (deferrals.get(id) ?? 0) + 1);
      if (error.isTemporary && (deferrals.get(id) ?? 0) <= MAX_DEFERRALS) throw new Unreachable(error.message);
      await this.#giveUp(entry, error.message);
    }
    await folder.remove(id);
    // Only now, or a purge that is tried again would find its messages unprotected.
    if (entry.change.kind === 'purge') await this.#release(entry.change, () => true);
  }

  async #make({ id, change, recorded }: Entry, step: Step): Promise<void> {
    const { client, folder } = this.#context;
    if (change.kind === 'flags') return this.#setFlags(change);
    if (change.kind === 'purge') return this.#purge(change, step);
    if (change.kind === 'copy') return this.#copy(change, step);
    const received = new Date(change.received === undefined ? recorded : change.received * 1000);
    return append(client, change, await folder.message(id), received, step);
  }

  async #select({ mailbox: name, uidValidity }: Messages): Promise<MailboxObject> {
    const { client } = this.#context;
    if (this.#selected?.name !== name || this.#selected.mailbox !== client.mailbox) {
      this.#selected = { name, mailbox: await select(client, name) };
    }
    const { mailbox } = this.#selected;
    if (Number(mailbox.uidValidity) === uidValidity) return mailbox;
    throw new Refusal('the server has renumbered the mailbox (its UIDVALIDITY changed), so please do that again');
  }

  async #setFlags(change: FlagsChange): Promise<void> {
    const { client } = this.#context;
    const mailbox = await this.#select(change);
    if (mailbox.readOnly) throw new Refusal('the mailbox is read-only');
    const unkept = [...change.add, ...change.remove].filter((flag) => !keepsFlag(mailbox, flag));
    const kept = (flags: string[]) => flags.filter((flag) => !unkept.includes(flag));
    const add = kept(change.add);
    await storeFlags(client, change.uids, '-', kept(change.remove));
    await storeFlags(
      client,
      change.uids,
      '+',
      add.filter((flag) => flag !== DELETED),
    );
    // Any client may expunge a message that has this flag.
    if (add.includes(DELETED)) await storeFlags(client, without(change.uids, await this.#held(change)), '+', [DELETED]);
    // Keywords such as `Old` are extras, which many servers have no room for.
    const missed = unkept.filter((flag) => flag.startsWith('\\'));
    if (missed.length > 0) throw new Refusal(`the server does not keep ${missed.join(' or ')} there`);
  }

  async #purge(change: PurgeChange, step: Step): Promise<void> {
    const { client, folder, tell } = this.#context;
    if (!keepsFlag(await this.#select(change), DELETED)) throw new Refusal('the server does not allow it');
    const held = await this.#held(change);
    await storeFlags(client, held, '-', [DELETED]);
    await purge(client, without(change.uids, held), step);
    // This may replace the notice of the refusal on the screen, so it gives the reason again.
    const hold = (await folder.holds()).find((each) => concerns(each, change) && each.uids.includes(held[0] ?? 0));
    if (hold) tell(`Kept ${count(held)} in ${change.mailbox}, as copying to ${hold.target} failed: ${hold.reason}.`);
  }

  async #copy(change: CopyChange, step: Step): Promise<void> {
    const { client, tell } = this.#context;
    let gone: number[] = [];
    const selectSource = async () => {
      await this.#select(change);
      const uids = await present(client, change.uids);
      gone = without(change.uids, uids);
      return uids;
    };
    await copy(client, change.target, selectSource, step);
    // A copy elsewhere, such as to $trash, does not make up for the one that failed.
    await this.#release(change, (hold) => hold.target === change.target);
    if (gone.length > 0) {
      tell(`Cannot copy ${count(gone)} from ${change.mailbox} to ${change.target}: removed by another program.`);
    }
  }

  async #held(messages: Messages): Promise<number[]> {
    const holds = await this.#context.folder.holds();
    const held = new Set(holds.flatMap((hold) => (concerns(hold, messages) ? hold.uids : [])));
    return messages.uids.filter((uid) => held.has(uid));
  }

  async #release(messages: Messages, isAnswered: (hold: Hold) => boolean): Promise<void> {
    const { folder } = this.#context;
    if ((await this.#held(messages)).length === 0) return;
    const released = (hold: Hold) =>
      concerns(hold, messages) && isAnswered(hold) ? { ...hold, uids: without(hold.uids, messages.uids) } : hold;
    await folder.saveHolds((await folder.holds()).map(released));
  }

  async #giveUp({ id, change }: Entry, reason: string): Promise<void> {
    const { folder, tell } = this.#context;
    if (change.kind === 'append') {
      const rescue = await keepRefused(id, await folder.message(id));
      return tell(`Cannot save a message to ${change.mailbox}: ${reason}. It is kept in the mailbox ${rescue}.`);
    }
    const { mailbox, uidValidity, uids } = change;
    if (change.kind === 'copy') {
      const hold = { mailbox, uidValidity, uids, target: change.target, reason };
      await folder.saveHolds([...(await folder.holds()), hold]);
      return tell(`Cannot copy ${count(uids)} from ${mailbox} to ${change.target}: ${reason}.`);
    }
    tell(
      `Cannot ${change.kind === 'purge' ? 'purge' : 'change the flags of'} ${count(uids)} in ${mailbox}: ${reason}.`,
    );
  }
}

/** The journal may have the only copy. It goes to a Maildir, under a name that a second attempt would reuse. */
async function keepRefused(id: string, bytes: Buffer): Promise<string> {
  const maildir = join(stateFolder(), 'refused');
  for (const part of ['tmp', 'new', 'cur']) await mkdir(join(maildir, part), { recursive: true, mode: 0o700 });
  await replaceFile(join(maildir, 'new', id), join(maildir, 'tmp', id), async (file) => {
    await writeAt(file, 0, bytes);
    await file.sync();
  });
  for (const folder of [join(maildir, 'new'), maildir, stateFolder()]) await flushFolder(folder);
  return maildir;
}
