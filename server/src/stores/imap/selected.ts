// The questions that the store asks of its selected mailbox. None of them takes a failure for an empty answer.
import type {
  FetchMessageObject,
  FetchOptions,
  FetchQueryObject,
  ImapFlow,
  MailboxObject,
  SearchObject,
} from 'imapflow';
import { UserError } from '../../system/user-error.ts';
import { takingUsualHeaders } from './connection/usual-headers.ts';
import type { Uid } from './mirror.ts';

/** Ascending UIDs as ranges. */
export function uidSet(uids: readonly Uid[]): string {
  const ranges: string[] = [];
  let first = 0;
  for (const [index, uid] of uids.entries()) {
    if (uids[index + 1] === uid + 1) continue;
    ranges.push(index === first ? `${uid}` : `${uids[first]}:${uid}`);
    first = index + 1;
  }
  return ranges.join(',');
}

/** Keeps a command within the 8192 octets that RFC 7162, 4 advises. */
const UIDS_PER_COMMAND = 500;

export class Selected {
  readonly client: ImapFlow;
  readonly #onNews: () => void;

  /** `onNews` hears of flag changes that come among the answers to a FETCH, for which imapflow has no event. */
  constructor(client: ImapFlow, onNews: () => void) {
    this.client = client;
    this.#onNews = onNews;
  }

  get mailbox(): MailboxObject {
    if (!this.client.mailbox) throw new UserError('the server closed the mailbox');
    return this.client.mailbox;
  }

  async fetch(range: string, query: FetchQueryObject, options: FetchOptions = {}): Promise<FetchMessageObject[]> {
    const answers: FetchMessageObject[] = [];
    const ask = async () => {
      for await (const answer of this.client.fetch(range, query, { uid: true, ...options })) {
        if (answer.flags && (!query.flags || !answer.uid || (query.headers && !answer.headers))) this.#onNews();
        if (answer.uid) answers.push(answer);
      }
    };
    await (query.headers && query.internalDate
      ? takingUsualHeaders(this.client, (answer) => answers.push(answer), ask)
      : ask());
    return answers;
  }

  /** `uids` ascend. */
  async flagsOf(uids: readonly Uid[]): Promise<Map<Uid, Set<string>>> {
    const found = new Map<Uid, Set<string>>();
    for (let start = 0; start < uids.length; start += UIDS_PER_COMMAND) {
      const answers = await this.fetch(uidSet(uids.slice(start, start + UIDS_PER_COMMAND)), { flags: true });
      for (const { uid, flags } of answers) if (flags) found.set(uid, flags);
    }
    return found;
  }

  /** In ascending order. */
  async search(query: SearchObject): Promise<Uid[]> {
    const uids = await this.client.search(query, { uid: true });
    if (!Array.isArray(uids)) throw new UserError('the server refused to list the messages');
    return uids;
  }

  async allUids(): Promise<Uid[]> {
    if (this.mailbox.exists === 0) return [];
    const uids = await this.search({ all: true });
    const { exists } = this.mailbox;
    if (uids.length === 0 && exists > 0) throw new UserError(`the server has ${exists} messages, but lists none`);
    return uids;
  }
}
