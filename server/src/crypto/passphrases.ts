// Passphrases stay in memory only, for `$pgp_timeout` or `$smime_timeout` seconds after they were typed.
import type { Config } from '../muttrc/config.ts';
import { onSessionEnd, perSession } from '../muttrc/lifetime.ts';
import { userOf } from '../muttrc/user.ts';
import { UserError } from '../system/user-error.ts';
import type { Call, Scheme } from './backend.ts';

const tries = 3;
const longestTimer = 2 ** 31 - 1;

/** What `use` throws to have the question put again. */
export class WrongPassphrase extends UserError {}

/** A quiet call needed a passphrase that is not remembered. */
export class PassphraseNeeded extends UserError {}

interface Remembered {
  passphrase: string;
  /** By the wall clock, because timers stand still while the machine sleeps. */
  typedAt: number;
  timer: NodeJS.Timeout;
}

const rememberedOf = perSession(() => new Map<string, Remembered>());
const listenersOf = perSession(() => new Set<() => unknown>());

const millisecondsOf = (config: Config, scheme: Scheme) =>
  1000 * (scheme === 'pgp' ? config.get('pgp_timeout') : config.get('smime_timeout'));

function forget(config: Config, name: string): void {
  clearTimeout(rememberedOf(config).get(name)?.timer);
  rememberedOf(config).delete(name);
}

function forgetAll(config: Config): void {
  for (const name of rememberedOf(config).keys()) forget(config, name);
}

export function rememberPassphrase(config: Config, scheme: Scheme, id: string, passphrase: string): void {
  const name = `${scheme} ${id}`;
  const remembered = rememberedOf(config);
  const milliseconds = millisecondsOf(config, scheme);
  forget(config, name);
  if (milliseconds <= 0) return;
  if (remembered.size === 0) onSessionEnd(config, () => forgetAll(config));
  const timer = setTimeout(() => forget(config, name), Math.min(milliseconds, longestTimer)).unref();
  remembered.set(name, { passphrase, typedAt: Date.now(), timer });
}

export function rememberedPassphrase(config: Config, scheme: Scheme, id: string): string | undefined {
  const found = rememberedOf(config).get(`${scheme} ${id}`);
  return found && Date.now() - found.typedAt < millisecondsOf(config, scheme) ? found.passphrase : undefined;
}

export interface PassphraseQuestion extends Call {
  scheme: Scheme;
  /** What it unlocks, such as a fingerprint. */
  id: string;
  prompt: string;
}

/** Runs `use` with the remembered passphrase or a typed one, which is remembered only if `use` succeeds. */
export async function withPassphrase<T>(
  config: Config,
  { scheme, id, prompt, isQuiet, signal }: PassphraseQuestion,
  use: (passphrase: string) => Promise<T>,
): Promise<T> {
  const known = rememberedPassphrase(config, scheme, id);
  if (known !== undefined) {
    try {
      return await use(known);
    } catch (error) {
      if (!(error instanceof WrongPassphrase)) throw error;
      forget(config, `${scheme} ${id}`);
    }
  }
  if (isQuiet) throw new PassphraseNeeded('The secret key is locked.');
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    const typed = await userOf(config).password(attempt === 1 ? prompt : `Wrong passphrase. ${prompt}`);
    try {
      const result = await use(typed);
      rememberPassphrase(config, scheme, id, typed);
      return result;
    } catch (error) {
      if (!(error instanceof WrongPassphrase) || attempt === tries) throw error;
    }
  }
}

/** `listener` runs at `forget-passphrase`: the place to drop decrypted text, or to clear an agent. */
export const onForget = (config: Config, listener: () => unknown): void => void listenersOf(config).add(listener);

export async function forgetPassphrases(config: Config): Promise<void> {
  forgetAll(config);
  await Promise.all([...listenersOf(config)].map(async (listener) => listener()));
}
