// A mailbox as the place where fetched mail goes.
import type { Config } from '../muttrc/config.ts';
import { HeaderScanner } from '../stores/header-scanner.ts';
import type { Destination } from '../stores/pop/collect.ts';
import { messageDigest } from '../stores/pop/digest.ts';
import { deliver, mailboxExists } from './deliver.ts';
import { Mailbox } from './mailbox.ts';

/** One stored copy vouches for one message, however many are alike. */
async function held(path: string, messages: Buffer[], config: Config): Promise<Set<Buffer>> {
  const found = new Set<Buffer>();
  if (!(await mailboxExists(path, config))) return found;
  const scanner = new HeaderScanner([]);
  const sought = messages.map((message) => ({
    message,
    idHash: scanner.records.get('idHash', scanner.add('', scanner.read(message))),
    digest: messageDigest(message),
  }));
  const idHashes = new Set(sought.map(({ idHash }) => idHash));
  const mailbox = await Mailbox.open(path, { config, readOnly: true });
  try {
    const { table } = mailbox;
    for (const slot of table.slots().toReversed()) {
      if (!idHashes.has(table.idHash(slot))) continue;
      const digest = messageDigest(await mailbox.read(slot));
      const match = sought.find((each) => each.digest === digest && !found.has(each.message));
      if (match && found.add(match.message).size === messages.length) break;
    }
    return found;
  } finally {
    await mailbox.close();
  }
}

export const inboxDestination = (path: string, config: Config): Destination => ({
  store: (messages) =>
    deliver(
      path,
      messages.map((bytes) => ({ bytes, flags: 0 })),
      { config },
    ),
  held: (messages) => held(path, messages, config),
});
