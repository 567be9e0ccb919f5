// The built-in key store: armoured files named by fingerprint, which GnuPG can import as they are.
// A secret part has a file of its own, so that no update of the public part can lose it.
import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type PrivateKey, type PublicKey, readKey, readPrivateKey } from 'openpgp';
import { flushFolder, replaceFile, writeAt } from '../../system/file-io.ts';
import { stateFolder } from '../../system/folders.ts';
import { causeOf, errorCode, UserError } from '../../system/user-error.ts';

const VERSION = 1;
const kinds = ['public.asc', 'secret.asc', 'confirmed.json', 'revocation.asc'] as const;
type Kind = (typeof kinds)[number];

export interface StoredKey {
  key: PublicKey;
  hasSecret: boolean;
  /** The names that the user has vouched for. One that is added to the key later is not among them. */
  confirmed: string[];
}

export const keyFolder = (): string => join(stateFolder(), 'keys', String(VERSION));
const pathOf = (fingerprint: string, kind: Kind) => join(keyFolder(), `${fingerprint.toUpperCase()}.${kind}`);

async function read<T>(path: string, parse: (text: string) => T | Promise<T>): Promise<T | undefined> {
  try {
    return await parse(await readFile(path, 'utf8'));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw new UserError(`Cannot read ${path}: ${causeOf(error)}.`);
  }
}

export async function write(fingerprint: string, kind: Kind, text: string): Promise<void> {
  const path = pathOf(fingerprint, kind);
  try {
    await replaceFile(path, `${path}.${process.pid}.draft`, async (file) => {
      await writeAt(file, 0, Buffer.from(text));
      await file.sync();
    });
    await flushFolder(keyFolder());
  } catch (error) {
    throw new UserError(`Cannot write ${path}: ${causeOf(error)}.`);
  }
}

/** A parsed key remembers which of its own signatures it has checked, which is the slow part of a listing. */
const parsed = new Map<string, { stamp: string; key: PublicKey | undefined }>();

export async function publicKey(fingerprint: string): Promise<PublicKey | undefined> {
  const path = pathOf(fingerprint, 'public.asc');
  const file = await stat(path).catch(() => undefined);
  const stamp = `${file?.ino} ${file?.mtimeMs} ${file?.size}`;
  if (parsed.get(path)?.stamp !== stamp) {
    parsed.set(path, {
      stamp,
      key: await read(path, async (armoredKey) => (await readKey({ armoredKey })).toPublic()),
    });
  }
  return parsed.get(path)?.key;
}

/** Read afresh for each use, so that no unlocked key outlives `forget-passphrase`. */
export const secretKey = (fingerprint: string): Promise<PrivateKey | undefined> =>
  read(pathOf(fingerprint, 'secret.asc'), (armoredKey) => readPrivateKey({ armoredKey }));

/** A damaged file is reported to `damaged`, and hides no other key. */
export async function storedKeys(damaged: (reason: string) => void): Promise<StoredKey[]> {
  const names = await readdir(keyFolder()).catch((error): string[] => {
    if (errorCode(error) === 'ENOENT') return [];
    throw new UserError(`Cannot read ${keyFolder()}: ${causeOf(error)}.`);
  });
  const found: StoredKey[] = [];
  for (const fingerprint of names.flatMap((name) => /^(\w+)\.public\.asc$/.exec(name)?.[1] ?? []).toSorted()) {
    try {
      const key = await publicKey(fingerprint);
      const confirmed = await read(pathOf(fingerprint, 'confirmed.json'), (text): string[] => [...JSON.parse(text)]);
      if (key) found.push({ key, hasSecret: names.includes(`${fingerprint}.secret.asc`), confirmed: confirmed ?? [] });
    } catch (error) {
      damaged(causeOf(error));
    }
  }
  return found;
}

export async function removeKey(fingerprint: string): Promise<void> {
  for (const kind of kinds) await rm(pathOf(fingerprint, kind), { force: true });
}
