// Keeps each account's token fresh: from memory, from storage, by refreshing, or by signing in.
import type { Config } from '../../muttrc/config.ts';
import { unlessAborted } from '../../system/unless-aborted.ts';
import { causeOf, UserError } from '../../system/user-error.ts';
import { perSession } from '../../muttrc/lifetime.ts';
import { tlsSettings } from '../tls-options.ts';
import { userOf } from '../../muttrc/user.ts';
import { type Client, type Grant, Refusal, requestGrant } from './endpoint.ts';
import { loadGrant, removeGrant, saveGrant } from './grant-store.ts';
import { type Provider, providerOf } from './provider.ts';
import { signIn } from './sign-in.ts';

/** A token must outlast the login that it is for. */
const marginMilliseconds = 60_000;
/** Refusals of a refresh that signing in again cures. */
const lapsed = new Set(['invalid_grant', 'interaction_required', 'consent_required', 'login_required']);

/** Connections that open together share one refresh or one sign-in, which ends when none of them is left. */
interface Renewal {
  grant: Promise<Grant>;
  waiting: number;
  stop: AbortController;
}

const memoryOf = perSession(() => ({
  names: new Map<string, string>(),
  unsaved: new Map<string, Grant>(),
  renewals: new Map<string, Renewal>(),
}));
const refused = new Set<string>();

export const tokenRejected = (token: string): void => void refused.add(token);

const isGood = ({ accessToken, expires }: Grant) =>
  expires - marginMilliseconds > Date.now() && !refused.has(accessToken);

/** Storage is read each time, as another editor may have refreshed the grant and so used up our refresh token. */
async function latestGrant(key: string, config: Config): Promise<Grant | undefined> {
  return memoryOf(config).unsaved.get(key) ?? loadGrant(key, userOf(config).secrets);
}

/** Never cancelled: the answer may hold the only refresh token that still works. */
async function refresh(client: Client, grant: Grant | undefined): Promise<Grant | undefined> {
  if (!grant?.refreshToken) return undefined;
  try {
    return await requestGrant(client, { grant_type: 'refresh_token', refresh_token: grant.refreshToken });
  } catch (error) {
    if (error instanceof Refusal && lapsed.has(error.code)) return undefined;
    throw error;
  }
}

async function renew(key: string, name: string, provider: Provider, config: Config, signal: AbortSignal) {
  const known = await latestGrant(key, config);
  if (known && isGood(known)) return known;
  const client = { provider, tls: tlsSettings(config) };
  let grant = await refresh(client, known);
  if (!grant) {
    const meanwhile = await latestGrant(key, config);
    if (meanwhile && isGood(meanwhile)) return meanwhile;
    signal.throwIfAborted();
    grant = await signIn({ ...client, signal }, name, config);
  }
  const user = userOf(config);
  try {
    await saveGrant(key, grant, user.secrets);
    memoryOf(config).unsaved.delete(key);
  } catch (error) {
    memoryOf(config).unsaved.set(key, grant);
    user.warn(`Cannot keep the sign-in of ${name}: ${causeOf(error)}. It lasts until you leave.`);
  }
  return grant;
}

async function join(renewal: Renewal, signal?: AbortSignal): Promise<Grant> {
  renewal.waiting++;
  try {
    return await unlessAborted(renewal.grant, signal);
  } finally {
    if (--renewal.waiting === 0) renewal.stop.abort();
  }
}

/** IMAP, POP and SMTP share a sign-in when they have the same user name and settings. */
export async function builtInToken(name: string | undefined, config: Config, signal?: AbortSignal): Promise<string> {
  signal?.throwIfAborted();
  if (!name) throw new UserError('OAuth needs a user name in the URL');
  const provider = providerOf(config);
  const key = `oauth ${JSON.stringify([name, provider.tokenUrl, provider.clientId, provider.scope])}`;
  const { names, renewals } = memoryOf(config);
  names.set(key, name);
  const earlier = renewals.get(key);
  if (earlier?.stop.signal.aborted) await earlier.grant.catch(() => undefined);
  let renewal = renewals.get(key);
  if (!renewal) {
    const stop = new AbortController();
    const grant = renew(key, name, provider, config, stop.signal).finally(() => renewals.delete(key));
    renewal = { grant, waiting: 0, stop };
    renewals.set(key, renewal);
  }
  return (await join(renewal, signal)).accessToken;
}

/** Of the accounts that this session has used. Answers with their user names. */
export async function forgetTokens(config: Config): Promise<string[]> {
  const { names, unsaved } = memoryOf(config);
  const forgotten = [...new Set(names.values())];
  for (const key of names.keys()) await removeGrant(key, userOf(config).secrets);
  names.clear();
  unsaved.clear();
  return forgotten;
}
