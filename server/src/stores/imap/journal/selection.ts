// What a replay asks of the selected mailbox. Nothing here takes a failure for an empty answer.
import type { ImapFlow, MailboxObject } from 'imapflow';
import { packMessageRange } from 'imapflow/lib/tools.js';
import { atom, command, Refusal, refusing, type Token } from '../connection/command.ts';

/** Keeps a command line under the 8,192 bytes that RFC 7162, section 4, asks for. */
const UIDS_PER_COMMAND = 700;

export const DELETED = '\\Deleted';

export function* uidSets(uids: number[]): Generator<Token> {
  const sorted = uids.toSorted((one, other) => one - other);
  for (let start = 0; start < sorted.length; start += UIDS_PER_COMMAND) {
    yield { type: 'SEQUENCE', value: packMessageRange(sorted.slice(start, start + UIDS_PER_COMMAND)) };
  }
}

export function without(uids: number[], unwanted: number[]): number[] {
  const left = new Set(unwanted);
  return uids.filter((uid) => !left.has(uid));
}

export const select = (client: ImapFlow, mailbox: string, readOnly = false): Promise<MailboxObject> =>
  refusing(client.mailboxOpen(mailbox, { readOnly }));

export async function search(client: ImapFlow, query: { uid: string } | { deleted: true }): Promise<number[]> {
  const found = await client.search(query, { uid: true });
  if (!Array.isArray(found)) throw new Refusal('the server would not search the mailbox', 'UNAVAILABLE');
  return found;
}

/** Those of `uids` that are still there. */
export async function present(client: ImapFlow, uids: number[]): Promise<number[]> {
  const found = new Set<number>();
  for (const { value } of uidSets(uids)) for (const uid of await search(client, { uid: value })) found.add(uid);
  return uids.filter((uid) => found.has(uid));
}

export async function storeFlags(client: ImapFlow, uids: number[], sign: '+' | '-', flags: string[]): Promise<void> {
  if (flags.length === 0) return;
  for (const set of uidSets(uids))
    await command(client, 'UID STORE', [set, atom(`${sign}FLAGS.SILENT`), flags.map(atom)]);
}

/** Servers say OK to a flag that they will forget (RFC 9051, 7.1, PERMANENTFLAGS). */
export function keepsFlag({ readOnly, permanentFlags }: MailboxObject, flag: string): boolean {
  if (readOnly) return false;
  const kept = [...(permanentFlags ?? [flag])].map((name) => name.toLowerCase());
  return kept.includes(flag.toLowerCase()) || (!flag.startsWith('\\') && kept.includes('\\*'));
}
