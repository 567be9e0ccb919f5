// Appends and copies. Either may have been carried out though its answer was lost, so the end of the target mailbox is
// written down first, and a later attempt looks at what has arrived there since.
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FetchMessageObject, FetchQueryObject, ImapFlow } from 'imapflow';
import { encodePath, normalizePath } from 'imapflow/lib/tools.js';
import { atom, command, Refusal, refusing } from '../connection/command.ts';
import type { AppendChange, Progress, Step } from './change.ts';
import { search, select, uidSets } from './selection.ts';

/** The server may still be at work on what the lost connection sent it. */
const SETTLE_MILLISECONDS = 250;

type Mark = NonNullable<Progress['sent']>;

const digest = (text: string | Buffer): string => createHash('sha256').update(text).digest('base64');

/** The end of `mailbox`, which is created if it is missing. */
async function markEnd(client: ImapFlow, mailbox: string): Promise<Mark> {
  const status = () => refusing(client.status(mailbox, { uidNext: true, uidValidity: true })).catch(() => undefined);
  let found = await status();
  if (!found) {
    // One may be allowed to add to a mailbox and not to read it, so the append or copy has the last word.
    await refusing(client.mailboxCreate(mailbox)).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
    found = await status();
  }
  return found
    ? { uidValidity: Number(found.uidValidity ?? 0), uidNext: found.uidNext ?? 1 }
    : { uidValidity: 0, uidNext: 1 };
}

/** Selects `mailbox`, and lists what came after `mark`: everything, if it has been renumbered. */
async function arrivedSince(client: ImapFlow, mailbox: string, mark: Mark): Promise<number[]> {
  await sleep(SETTLE_MILLISECONDS);
  const opened = await select(client, mailbox, true).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.isTemporary) throw error;
  });
  if (!opened?.exists) return [];
  const first = Number(opened.uidValidity) === mark.uidValidity ? mark.uidNext : 1;
  // `N:*` names the last message even when its UID is below N.
  return (await search(client, { uid: `${first}:*` })).filter((uid) => uid >= first);
}

async function fetchEach<T>(
  client: ImapFlow,
  uids: number[],
  query: FetchQueryObject,
  reduce: (message: FetchMessageObject) => T,
): Promise<Map<number, T>> {
  const results = new Map<number, T>();
  const fetchAll = async () => {
    for (const { value } of uidSets(uids)) {
      for await (const message of client.fetch(value, { ...query, uid: true }, { uid: true })) {
        // Other clients' flag changes come as FETCH responses too.
        if (message.headers || message.source) results.set(message.uid, reduce(message));
      }
    }
  };
  await refusing(fetchAll());
  return results;
}

const withCrlf = (bytes: Uint8Array): Buffer =>
  Buffer.from(
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1').replace(/\r?\n/g, '\r\n'),
    'latin1',
  );

/** Some servers add headers of their own to what they store, so only those that tell messages apart are compared. */
function essence(bytes: Buffer): { head: string; body: string } {
  const text = bytes.toString('latin1');
  const end = `\r\n${text}\r\n\r\n`.indexOf('\r\n\r\n');
  const lines = text
    .slice(0, end)
    .replace(/\r\n[ \t]+/g, ' ')
    .split('\r\n');
  const telling = lines.filter((line) =>
    /^(message-id|date|from|to|cc|bcc|subject|references|in-reply-to|x-label):/i.test(line),
  );
  return {
    head: telling
      .map((line) => line.replace(/\s/g, ''))
      .sort()
      .join('\n'),
    body: digest(text.slice(end).trim()),
  };
}

async function wasAppended(client: ImapFlow, mailbox: string, bytes: Buffer, mark: Mark): Promise<boolean> {
  const { head, body } = essence(bytes);
  const arrived = await arrivedSince(client, mailbox, mark);
  const heads = await fetchEach(client, arrived, { headers: true }, ({ headers }) => headers && essence(headers).head);
  const alike = arrived.filter((uid) => heads.get(uid) === head);
  const bodies = await fetchEach(client, alike, { source: true }, ({ source }) => source && essence(source).body);
  return [...bodies.values()].includes(body);
}

export async function append(client: ImapFlow, change: AppendChange, message: Buffer, received: Date, step: Step) {
  const bytes = withCrlf(message);
  const { sent } = step.progress;
  if (sent && (await wasAppended(client, change.mailbox, bytes, sent))) return;
  // The first mark stands for every later attempt.
  const mark = await markEnd(client, change.mailbox);
  if (!sent) await step.save({ sent: mark });
  if (!(await refusing(client.append(change.mailbox, bytes, change.flags, received)))) {
    throw new Refusal('the server did not take it');
  }
}

const fingerprints = (client: ImapFlow, uids: number[]): Promise<Map<number, string>> =>
  fetchEach(client, uids, { size: true, headers: true }, ({ size, headers }) => `${size} ${digest(headers ?? '')}`);

/** `selectSource` selects the mailbox that has the messages, and answers with those of them that are still there. */
export async function copy(client: ImapFlow, target: string, selectSource: () => Promise<number[]>, step: Step) {
  const { sent } = step.progress;
  const arrived = sent ? [...(await fingerprints(client, await arrivedSince(client, target, sent))).values()] : [];
  let uids = await selectSource();
  if (arrived.length > 0) {
    // Twins are counted, so that one copy does not stand for two originals.
    const copies = new Map<string, number>();
    for (const print of arrived) copies.set(print, (copies.get(print) ?? 0) + 1);
    const originals = await fingerprints(client, uids);
    uids = uids.filter((uid) => {
      const print = originals.get(uid) ?? '';
      const count = copies.get(print) ?? 0;
      copies.set(print, count - 1);
      return count <= 0;
    });
  }
  if (uids.length === 0) return;
  const mark = await markEnd(client, target);
  if (!sent) await step.save({ sent: mark });
  const name = atom(encodePath(client, normalizePath(client, target)));
  for (const set of uidSets(uids)) await command(client, 'UID COPY', [set, name]);
}
