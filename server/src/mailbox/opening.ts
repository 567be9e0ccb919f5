// From a mailbox's name to its store, scanned from where the cache left off.
import { join } from 'node:path';
import { kindAt } from '../stores/detect.ts';
import { listIfNewer } from '../stores/maildir/listing.ts';
import { openStore } from '../stores/open-store.ts';
import { emptySnapshot, type Store } from '../stores/store.ts';
import { cacheFor, type MailboxCache } from './cache.ts';
import { explained } from './explained.ts';
import type { OpenOptions } from './requests.ts';
import { headersToKeep } from './spam.ts';
import type { LayoutRecord } from './threads/layout-record.ts';

interface Scanned {
  store: Store;
  cache: MailboxCache | undefined;
  layout: LayoutRecord | undefined;
  wasCached: boolean;
}

export async function scanned(path: string, options: OpenOptions): Promise<Scanned> {
  const { config, task, gradual, screenRows, onWait } = options;
  let store: Store | undefined;
  try {
    const keptHeaders = headersToKeep(config);
    const kind = await kindAt(path, config);
    const cache = await cacheFor(path, kind, config, keptHeaders);
    // Listing a large folder takes as long as reading its cache, and can go on beside that.
    const since = kind === 'maildir' ? cache?.largeSince : undefined;
    const listedAhead = since === undefined ? undefined : listIfNewer(join(path, 'cur'), since);
    const { snapshot, layout } = (await cache?.load()) ?? { snapshot: emptySnapshot(), layout: undefined };
    const wasCached = snapshot.rows.length > 0;
    store =
      kind === 'search'
        ? new (await import('./search-store.ts')).SearchStore(path, config)
        : await openStore(path, kind, { config, keptHeaders, snapshot, gradual, screenRows, onWait, listedAhead });
    await store.scan(task);
    return { store, cache, layout, wasCached };
  } catch (error) {
    await store?.close?.();
    throw explained(error, `Cannot open ${path}`, task);
  }
}
