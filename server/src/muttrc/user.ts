// How the low layers reach the user. All of it may be called from background work as well as from a running function.
import type { Config } from './config.ts';
import { UserError } from '../system/user-error.ts';

export interface SecretStorage {
  get(key: string): Promise<string | undefined>;
  store(key: string, value: string): Promise<void>;
  delete(key: string): Promise<void>;
}

export interface User {
  /** Each question rejects with `Declined` if the user escapes, and with another `UserError` if nobody can answer. */
  text(message: string): Promise<string>;
  password(message: string): Promise<string>;
  /** Answers with the key of the choice. */
  choice(message: string, choices: { key: string; label: string }[]): Promise<string>;
  /** These reach the screen without a key. */
  say(text: string): void;
  warn(text: string): void;
  redraw(): void;
  /** Shows what the user is to do elsewhere, with a way to `cancel`, until the result is called. */
  waiting(text: string, cancel: () => void): () => void;
  openUrl(url: string): Promise<void>;
  /** The editor's, if it has one. */
  readonly secrets?: SecretStorage | undefined;
}

const unanswered = (message: string) => Promise.reject(new UserError(`Nobody is there to answer "${message.trim()}"`));

const nobody: User = {
  text: unanswered,
  password: unanswered,
  choice: unanswered,
  say() {},
  warn() {},
  redraw() {},
  waiting: () => () => {},
  openUrl: (url) => Promise.reject(new UserError(`Cannot open ${url} without an editor.`)),
};

const users = new WeakMap<object, User>();

/** Holds for every copy of the configuration too. */
export const setUser = (config: Config, user: User): void => void users.set(config.family, user);

const unattendedCopies = new WeakSet<Config>();

/** A copy for work that nobody asked for: a question fails rather than being put. Stored secrets can still be read. */
export function unattended(config: Config): Config {
  const copy = config.clone();
  copy.hookedFor = config.hookedFor;
  unattendedCopies.add(copy);
  return copy;
}

export function userOf(config: Config): User {
  const user = users.get(config.family) ?? nobody;
  return unattendedCopies.has(config) ? { ...nobody, secrets: user.secrets } : user;
}
