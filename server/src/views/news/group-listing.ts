// What is known of a server's newsgroups: its list of them, and the user's .newsrc.
import { newsgroupAt } from '../../compose/news/news-server.ts';
import type { Config } from '../../muttrc/config.ts';
import { countOf, merged } from '../../stores/nntp/ranges.ts';
import type { NewsServer } from '../../stores/nntp/server.ts';

export interface GroupEntry {
  name: string;
  description: string;
  isSubscribed: boolean;
  /** The server has lately begun to carry it. */
  isNew: boolean;
  /** The .newsrc names it, and the server does not. */
  isGone: boolean;
  takesPosts: boolean;
  /** The number of the latest article. */
  last: number;
  total: number;
  unread: number;
  /** Those that came after the last one read. */
  fresh: number;
}

const countsByOrder: Record<string, 'total' | 'unread'> = {
  count: 'total',
  size: 'total',
  unread: 'unread',
  new: 'unread',
};

export class GroupListing {
  readonly server: NewsServer;
  readonly #config: Config;

  constructor(server: NewsServer, config: Config) {
    this.server = server;
    this.#config = config;
  }

  get host(): string {
    return this.server.remote.host;
  }

  subscribed(): string[] {
    return this.server.newsrc.subscribed();
  }

  newcomers(): string[] {
    const { groups, newsrc } = this.server;
    return [...groups.byName.values()].flatMap(({ name, isNew }) => (isNew && !newsrc.isSubscribed(name) ? name : []));
  }

  all(): string[] {
    return [...new Set([...this.subscribed(), ...this.server.groups.byName.keys()])];
  }

  entry(name: string): GroupEntry {
    const { groups, newsrc } = this.server;
    const known = groups.byName.get(name);
    const { low = 1, high = 0, description = '', isNew = false, status = 'y' } = known ?? {};
    const lastRead = newsrc.read(name).at(-1)?.[1] ?? 0;
    return {
      name,
      description,
      isSubscribed: newsrc.isSubscribed(name),
      isNew,
      isGone: !known,
      takesPosts: status === 'y',
      last: high,
      total: countOf(merged([[low, high]])),
      unread: newsrc.unreadCount({ name, low, high }),
      fresh: countOf(merged([[Math.max(low, lastRead + 1), high]])),
    };
  }

  /** `method` is a value of $sort_browser. Names compare by code, as a server may carry a hundred thousand. */
  sorted(names: string[], method: string): string[] {
    const order = method.replace(/^reverse-/, '');
    const result = order === 'unsorted' ? [...names] : names.toSorted();
    const count = countsByOrder[order];
    if (count) {
      const counts = new Map(names.map((name) => [name, this.entry(name)[count]]));
      result.sort((a, b) => (counts.get(a) ?? 0) - (counts.get(b) ?? 0));
    }
    return order === method ? result : result.toReversed();
  }

  /** The name of the group, if the mailbox is one of this server's. */
  groupAt(path: string): string | undefined {
    const remote = newsgroupAt(path, this.#config);
    const { host, port } = this.server.remote;
    return remote?.host === host && remote.port === port ? remote.mailbox : undefined;
  }
}
