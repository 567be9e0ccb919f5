// Sending with no session.
import type { Config } from '../../muttrc/config.ts';
import { UserError } from '../../system/user-error.ts';
import type { Outgoing } from '../draft.ts';
import { credentialsFor } from './account.ts';
import { dispatch } from './dispatch.ts';
import { beforeSending, chooseRoute, enqueue } from './enqueue.ts';
import { describeEntry } from './entry.ts';
import { storeReplied } from './replied.ts';

/** The send failed in whole or in part, and the outbox holds the message. */
export class KeptInOutbox extends UserError {}

/** Resolves once all recipients have the message and its copy is saved. Otherwise throws a `UserError`. */
export async function sendNow(outgoing: Outgoing, draftConfig: Config): Promise<void> {
  const { route, config } = await chooseRoute(outgoing, draftConfig);
  const credentials = await beforeSending(() =>
    credentialsFor(route, config, ({ host }) => Promise.reject(new UserError(`set $smtp_pass to log in to ${host}`))),
  );
  const left = await dispatch(await enqueue(outgoing, route, { config }), {
    config,
    credentials: async () => credentials,
    isPatient: false,
    markReplied: (origin) => storeReplied(origin, config),
  });
  if (left) throw new KeptInOutbox(`${describeEntry(left)} The message is kept in the outbox.`);
}
