// Every change to an account is written down first and sent afterwards, in order, so no key waits for the server.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Unreachable } from '../../network/errors.ts';
import { userOf } from '../../muttrc/user.ts';
import { stateFolder } from '../../system/folders.ts';
import { causeOf, UserError } from '../../system/user-error.ts';
import type { ImapAccount } from './account.ts';
import { BackOff } from './connection/back-off.ts';
import { type JournalChange, type PendingChange, sameMailbox } from './journal/change.ts';
import { JournalFolder } from './journal/folder.ts';
import { tryLock } from './journal/lock.ts';

export type { JournalChange, PendingChange };

/** Between two batches, other jobs get the shared connection. */
const BATCH_CHANGES = 50;
const LOCK_TRIES = 40;
const LOCK_RETRY_MILLISECONDS = 100;

const journals = new WeakMap<ImapAccount, Journal>();

/** What an earlier run left unsent is sent as soon as the account connects. */
export function imapJournal(account: ImapAccount): Journal {
  const journal = journals.get(account) ?? new Journal(account);
  journals.set(account, journal);
  return journal;
}

export class Journal {
  readonly #account: ImapAccount;
  readonly #folder: JournalFolder;
  readonly #backOff = new BackOff();
  readonly #listeners = new Set<(change: PendingChange) => void>();
  /** The changes that listeners have yet to hear of, whichever engine sends them. */
  readonly #awaited = new Map<string, PendingChange>();
  /** How often the server has put off each change. */
  readonly #deferrals = new Map<string, number>();
  #replaying: Promise<void> | undefined;
  #hasNews = false;
  #hasComplained = false;

  constructor(account: ImapAccount) {
    this.#account = account;
    const name = createHash('sha256').update(account.key).digest('hex').slice(0, 32);
    this.#folder = new JournalFolder(join(stateFolder(), 'journal', name));
    account.onConnect(() => this.#replaying || this.#replayInBackground());
    account.lastWork = () => this.#replaying;
    if (account.connected) this.#replayInBackground();
  }

  /** Resolves once the changes are safely on disk, and sends them in the background. The user hears of any refusal. */
  async record(changes: Iterable<JournalChange> | AsyncIterable<JournalChange>): Promise<void> {
    const ids = await this.#folder.add(changes);
    for (const id of ids) await this.#readAndAwait(id);
    if (ids.length > 0) this.#replayInBackground();
  }

  /** What the server has not confirmed yet, oldest first, from every engine. Lay it over what the server says. */
  async pending(mailbox?: string): Promise<PendingChange[]> {
    const changes: PendingChange[] = [];
    for (const id of await this.#folder.ids()) {
      const change = await this.#readAndAwait(id);
      if (change && (mailbox === undefined || sameMailbox(change.mailbox, mailbox))) changes.push(change);
    }
    return changes;
  }

  /** Tells of each change that has left the journal, made or refused. Returns the way to stop. */
  onSettled(listener: (change: PendingChange) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /**
   * Sends all that is pending, and resolves when nothing is. It throws `Unreachable` if the link is down; the changes
   * are then kept and retried. It uses the shared connection, so never await it inside `account.run`.
   */
  replay(): Promise<void> {
    this.#hasNews = true;
    this.#replaying ??= this.#drain();
    return this.#replaying;
  }

  #replayInBackground(): void {
    // The user has been told of a failure.
    this.replay().catch(() => undefined);
  }

  async #readAndAwait(id: string): Promise<PendingChange | undefined> {
    // An unreadable change must not keep the mailbox from opening. The replay stops at it, and says so.
    const entry = await this.#folder.entry(id).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
    });
    if (entry) this.#awaited.set(id, entry.change);
    return entry?.change;
  }

  async #drain(): Promise<void> {
    this.#backOff.cancel();
    try {
      while (this.#hasNews) {
        this.#hasNews = false;
        while ((await this.#remaining()).length > 0) await this.#sendBatch();
      }
    } catch (error) {
      const left = await this.#remaining().catch(() => []);
      this.#complain(error, left.length);
      if (error instanceof Unreachable && !this.#account.isClosed)
        this.#backOff.schedule(this.#account.config, () => this.#replayInBackground());
      throw error;
    } finally {
      this.#replaying = undefined;
    }
    this.#backOff.reset();
    this.#hasComplained = false;
  }

  async #remaining(): Promise<string[]> {
    const awaited = [...this.#awaited];
    const ids = await this.#folder.ids();
    const left = new Set(ids);
    for (const [id, change] of awaited) {
      if (left.has(id) || !this.#awaited.delete(id)) continue;
      this.#deferrals.delete(id);
      for (const listener of this.#listeners) listener(change);
    }
    return ids;
  }

  async #sendBatch(): Promise<void> {
    const { Replay } = await import('./journal/replay.ts');
    const folder = this.#folder;
    for (let tries = 0; tries < LOCK_TRIES; tries++) {
      // Connecting comes first, so that the lock is never held while the user is asked for a password.
      const gotTurn = await this.#account.run(async (client) => {
        const lock = await tryLock(folder.path);
        if (!lock) return false;
        try {
          const replay = new Replay({
            client,
            folder,
            lock,
            deferrals: this.#deferrals,
            tell: (text) => this.#tell(text),
          });
          for (const id of (await folder.ids()).slice(0, BATCH_CHANGES)) {
            await this.#readAndAwait(id);
            await replay.send(id);
          }
          await folder.removeOrphans();
          return true;
        } finally {
          await lock.release();
        }
      });
      if (gotTurn) return;
      await sleep(LOCK_RETRY_MILLISECONDS * (0.5 + Math.random()));
      if ((await this.#remaining()).length === 0) return;
    }
    throw new Unreachable('another Lurcher is still sending changes');
  }

  #complain(error: unknown, count: number): void {
    if (this.#hasComplained && error instanceof Unreachable) return;
    this.#hasComplained = true;
    const kept = count === 1 ? 'Your change is kept' : `Your ${count} changes are kept`;
    const cause = causeOf(error).replace(/\.$/, '');
    this.#tell(`Cannot sync ${this.#account.name}: ${cause}. ${kept} and will be retried.`);
  }

  #tell(text: string): void {
    userOf(this.#account.config).warn(text);
  }
}
