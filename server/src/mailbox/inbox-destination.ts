// A mailbox as the place where fetched mail goes.
import type { Config } from '../muttrc/config.ts';
import { HeaderScanner } from '../stores/header-scanner.ts';
import type { Destination } from '../stores/pop/collect.ts';
import { messageDigest } from '../stores/pop/digest.ts';
import { deliver, mailboxExists } from './deliver.ts';
import { Mailbox } from './mailbox.ts';

async function holds(path: string, message: Buffer, config: Config): Promise<boolean> {
  if (!(await mailboxExists(path, config))) return false;
  const scanner = new HeaderScanner([]);
  const idHash = scanner.records.get('idHash', scanner.add('', scanner.read(message)));
  const digest = messageDigest(message);
  const mailbox = await Mailbox.open(path, { config, readOnly: true });
  try {
    const { table } = mailbox;
    for (const slot of table.slots().toReversed()) {
      if (table.idHash(slot) === idHash && messageDigest(await mailbox.read(slot)) === digest) return true;
    }
    return false;
  } finally {
    await mailbox.close();
  }
}

export const inboxDestination = (path: string, config: Config): Destination => ({
  store: (bytes) => deliver(path, [{ bytes, flags: 0 }], { config }),
  holds: (message) => holds(path, message, config),
});
