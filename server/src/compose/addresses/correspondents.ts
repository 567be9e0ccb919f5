// The people that the user has written to, kept in one private file that every editor shares.
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type Address, parseAddresses, withUnicodeDomains } from '../../message/address.ts';
import type { Config } from '../../muttrc/config.ts';
import { replaceFile } from '../../system/file-io.ts';
import { stampOf } from '../../system/file-stamp.ts';
import { stateFolder } from '../../system/folders.ts';
import { causeOf, errorCode, UserError } from '../../system/user-error.ts';
import { headerOf } from '../draft-text.ts';
import { expandAddresses } from './expand.ts';
import { addressFault, plainText } from './validity.ts';

const formatVersion = 1;
const maxPeople = 20_000;

export interface Correspondent {
  name: string;
  address: string;
  /** How many messages went to it, and when the last did, in seconds. */
  count: number;
  last: number;
}

/** By address in lower case. */
export type People = Map<string, Correspondent>;

const storePath = () => join(stateFolder(), 'correspondents.json');

let cached: { key: string; people: Correspondent[] } | undefined;
let writing: Promise<unknown> = Promise.resolve();

function isCorrespondent(value: Partial<Correspondent> | null): value is Correspondent {
  const { name, address, count, last } = value ?? {};
  return typeof name === 'string' && typeof address === 'string' && Number.isFinite(count) && Number.isFinite(last);
}

/** A damaged file counts as empty, since the sent mail can teach it again. Another version's file is left alone. */
async function load(path: string): Promise<Correspondent[]> {
  let stored: { version?: unknown; people?: unknown } | null;
  try {
    stored = JSON.parse(await readFile(path, 'utf8'));
  } catch (error) {
    if (error instanceof SyntaxError || errorCode(error) === 'ENOENT') return [];
    throw error;
  }
  if (Number(stored?.version) > formatVersion) throw new UserError('a later version of Lurcher wrote it');
  return Array.isArray(stored?.people) ? stored.people.filter(isCorrespondent) : [];
}

/** The likeliest first. */
export async function correspondents(): Promise<Correspondent[]> {
  const path = storePath();
  const key = `${path} ${await stat(path).then(stampOf, () => '')}`;
  if (cached?.key !== key) cached = { key, people: await load(path).catch(() => []) };
  return cached.people;
}

/** Counts one message to each of `addresses`. The latest name wins. */
export function countIn(people: People, addresses: Address[], time: number): void {
  const readable = addresses.map(({ name, address }) => ({ name, address: withUnicodeDomains(address) }));
  for (const [key, { name, address }] of new Map(readable.map((each) => [each.address.toLowerCase(), each]))) {
    const known = people.get(key);
    if (known || (address.includes('@') && !addressFault(address))) {
      people.set(key, merged(known, { name: plainText(name), address, count: 1, last: time }, (known?.count ?? 0) + 1));
    }
  }
}

function merged(known: Correspondent | undefined, found: Correspondent, count: number): Correspondent {
  const [older, newer] = known && known.last > found.last ? [found, known] : [known, found];
  return { ...newer, name: newer.name || (older?.name ?? ''), count };
}

/** The file is read afresh each time, since another editor may have changed it. */
function update(change: (people: People) => void): Promise<void> {
  const path = storePath();
  const work = writing.then(async () => {
    const known: People = new Map((await load(path)).map((person) => [person.address.toLowerCase(), person]));
    change(known);
    const now = Date.now() / 1000;
    const weight = ({ count, last }: Correspondent) => count / (1 + Math.max(0, now - last) / (90 * 86_400));
    const people = [...known.values()].toSorted((a, b) => weight(b) - weight(a)).slice(0, maxPeople);
    const text = JSON.stringify({ version: formatVersion, people });
    await replaceFile(path, `${path}.${process.pid}.tmp`, (file) => file.writeFile(text));
  });
  writing = work.catch(() => {});
  return work;
}

/** Takes in the counts of a whole mailbox. Doing so twice changes nothing. */
export function rememberCounts(counted: People): Promise<void> {
  return update((people) => {
    for (const [key, found] of counted) {
      const known = people.get(key);
      people.set(key, merged(known, found, Math.max(found.count, known?.count ?? 0)));
    }
  });
}

/** Takes the text of a draft that has been sent. It never fails: it answers with what went wrong, if anything did. */
export async function rememberRecipients(config: Config, text: string): Promise<string | undefined> {
  if (!config.get('lurcher_remember_recipients')) return undefined;
  const lists = ['To', 'Cc', 'Bcc'].map((name) => expandAddresses(config, headerOf(text, name) ?? ''));
  const recipients = lists.flatMap((list) => parseAddresses(list));
  return update((people) => countIn(people, recipients, Math.floor(Date.now() / 1000))).then(
    () => undefined,
    (error) => `Cannot remember the recipients in ${storePath()}: ${causeOf(error)}.`,
  );
}
