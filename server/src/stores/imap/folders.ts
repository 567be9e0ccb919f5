// An account's folders. The last list is kept on disk, so that naming a folder seldom has to wait for the server.
import { createHash, randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ImapFlow, ListResponse } from 'imapflow';
import { Unreachable } from '../../network/errors.ts';
import { replaceFile, writeAt } from '../../system/file-io.ts';
import { cacheFolder } from '../../system/folders.ts';
import type { ImapAccount, RunOptions } from './account.ts';
import { refusing } from './connection/command.ts';
import { type Folder, type FolderTree, serverName } from './folder-names.ts';

const VERSION = 1;
const REFRESH_MILLISECONDS = 300_000;

function folderFrom({ path, delimiter, flags, subscribed, specialUse, specialUseSource }: ListResponse): Folder {
  const selectable = !flags.has('\\Noselect');
  // A use that was guessed from a name is no ground for moving mail.
  const use = selectable && specialUseSource === 'extension' ? specialUse : undefined;
  return { name: path, delimiter: delimiter ?? '', selectable, subscribed: Boolean(subscribed), use };
}

const isFolder = (folder: Folder | null) => typeof folder?.name === 'string' && typeof folder.delimiter === 'string';

export class Folders {
  readonly account: ImapAccount;
  readonly #file: string;
  #tree: FolderTree | undefined;
  #listedAt = 0;
  #isRefused = false;

  constructor(account: ImapAccount) {
    this.account = account;
    this.#file = join(cacheFolder(), 'folders', createHash('sha256').update(account.key).digest('hex').slice(0, 32));
  }

  /** The last list, however old. */
  async known(): Promise<FolderTree | undefined> {
    const stored = this.#tree ?? (await this.#load());
    this.#tree ??= stored;
    return this.#tree;
  }

  /** Asks the server. */
  list(options?: RunOptions): Promise<FolderTree> {
    return this.account.run((client) => this.listWith(client), options);
  }

  /** For a job that already has a client. */
  async listWith(client: ImapFlow): Promise<FolderTree> {
    const listed = await refusing(client.list());
    const folders = listed.filter(({ flags }) => !flags.has('\\NonExistent')).map(folderFrom);
    const delimiter = client.namespace?.delimiter ?? folders[0]?.delimiter ?? '';
    const tree = { prefix: client.namespace?.prefix ?? '', delimiter, folders };
    const hasChanged = JSON.stringify(tree) !== JSON.stringify(this.#tree);
    this.#tree = tree;
    this.#listedAt = Date.now();
    if (hasChanged) await this.#save(tree);
    return tree;
  }

  /** The last list, or else the server's. Undefined if there is none and the server is out of reach. */
  async knownOrListed(options?: RunOptions): Promise<FolderTree | undefined> {
    return (await this.known()) ?? this.listedOrKnown(options);
  }

  /** The server's list, or the last one if the server is out of reach. */
  listedOrKnown(options?: RunOptions): Promise<FolderTree | undefined> {
    return this.list(options).catch((error) => (error instanceof Unreachable ? this.known() : Promise.reject(error)));
  }

  /** For background work: it asks now and then, heeds $imap_passive, and never fails. */
  async refreshed(): Promise<FolderTree | undefined> {
    const isDue = Date.now() - this.#listedAt > REFRESH_MILLISECONDS;
    if (isDue) await this.inBackground(() => this.list());
    return this.known();
  }

  /** Undefined if `work` fails, or may not run. A refused login is not tried again unasked: servers lock accounts. */
  async inBackground<T>(work: () => Promise<T>): Promise<T | undefined> {
    const { account } = this;
    if (account.connected) this.#isRefused = false;
    if (!account.mayPoll || this.#isRefused) return undefined;
    try {
      return await work();
    } catch (error) {
      this.#isRefused = !account.connected && !(error instanceof Unreachable);
      return undefined;
    }
  }

  /** What the server calls the mailbox that a URL names. */
  async nameOf(written: string, options?: RunOptions): Promise<string> {
    const separators = Array.from(this.account.config.get('imap_delim_chars'));
    if (separators.some((character) => written.includes(character))) await this.knownOrListed(options);
    return this.knownNameOf(written);
  }

  /** The same, by the last list alone. */
  async knownNameOf(written: string): Promise<string> {
    return serverName(await this.known(), written, this.account.config.get('imap_delim_chars'));
  }

  async #load(): Promise<FolderTree | undefined> {
    try {
      const { version, prefix, delimiter, folders } = JSON.parse(await readFile(this.#file, 'utf8'));
      const isSound = version === VERSION && typeof prefix === 'string' && typeof delimiter === 'string';
      return isSound && folders.every(isFolder) ? { prefix, delimiter, folders } : undefined;
    } catch {
      return undefined;
    }
  }

  async #save(tree: FolderTree): Promise<void> {
    await replaceFile(this.#file, `${this.#file}.${randomUUID()}`, async (file) => {
      await writeAt(file, 0, Buffer.from(JSON.stringify({ version: VERSION, ...tree })));
    }).catch(() => undefined);
  }
}

const lists = new WeakMap<ImapAccount, Folders>();

export function foldersOf(account: ImapAccount): Folders {
  const folders = lists.get(account) ?? new Folders(account);
  lists.set(account, folders);
  return folders;
}
