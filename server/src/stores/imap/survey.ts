// Finds what has changed on the server, asking as little as the server's extensions allow.
import type { Config } from '../../muttrc/config.ts';
import type { Mirror, Uid } from './mirror.ts';
import type { Selected } from './selected.ts';
import { flagsNamed, storedFlags } from './stored-flags.ts';

/** Empty when RFC 7162 cannot or must not be used. */
export function currentModseq({ client, mailbox }: Selected, config: Config): string {
  const isWanted = config.get('imap_condstore') || config.get('imap_qresync');
  const isOffered = client.enabled.has('CONDSTORE') && !mailbox.noModseq;
  return isWanted && isOffered ? String(mailbox.highestModseq ?? '') : '';
}

/** A search for each flag sends a few bytes a message, where fetching the flags would send a line. */
async function searchFlags(selected: Selected, mirror: Mirror): Promise<void> {
  const found = new Map<Uid, number>();
  for (const { flag, search } of storedFlags) {
    for (const uid of await selected.search(search)) found.set(uid, (found.get(uid) ?? 0) | flag);
  }
  for (const uid of mirror.flags.keys()) mirror.setFlags(uid, found.get(uid) ?? 0);
}

/** Under QRESYNC the server also names the messages that have gone, which imapflow reports as events. */
async function fetchChangedFlags(selected: Selected, mirror: Mirror): Promise<void> {
  const range = `1:${mirror.highestUid}`;
  for (const { uid, flags } of await selected.fetch(range, { flags: true }, { changedSince: BigInt(mirror.modseq) })) {
    if (flags) mirror.setFlags(uid, flagsNamed(flags));
  }
}

export async function updateFlags(selected: Selected, mirror: Mirror, config: Config): Promise<void> {
  const modseq = currentModseq(selected, config);
  if (mirror.flags.size > 0 && selected.mailbox.exists > 0) {
    // A server that was restored from a backup may have gone back to a lower mod-sequence.
    const canAskForChanges = modseq !== '' && mirror.modseq !== '' && BigInt(mirror.modseq) <= BigInt(modseq);
    await (canAskForChanges ? fetchChangedFlags(selected, mirror) : searchFlags(selected, mirror));
  }
  mirror.modseq = modseq;
}

/** Drops the messages that have gone, and returns those that have yet to be fetched, in ascending order. */
export async function updateUids(selected: Selected, mirror: Mirror): Promise<Uid[]> {
  if (mirror.isWhole && selected.mailbox.exists > 0) {
    const { highestUid } = mirror;
    // RFC 9051, 6.4.9: a range that ends in * holds the last message even if it starts beyond it.
    const fresh = (await selected.search({ uid: `${highestUid + 1}:*` })).filter((uid) => uid > highestUid);
    // Every message is either known or fresh, so if the count is right then none has gone.
    if (mirror.flags.size + fresh.length === selected.mailbox.exists) return fresh;
  }
  const uids = await selected.allUids();
  const present = new Set(uids);
  for (const uid of mirror.flags.keys()) if (!present.has(uid)) mirror.remove(uid);
  return uids.filter((uid) => !mirror.flags.has(uid));
}
