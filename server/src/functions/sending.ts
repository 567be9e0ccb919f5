// Sends mail in the background, through the outbox, and tells the user what became of it.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Origin, Outgoing } from '../compose/draft.ts';
import { discardDraft } from '../compose/draft-store.ts';
import { configFor, loginFor } from '../compose/outbox/account.ts';
import { dispatch } from '../compose/outbox/dispatch.ts';
import { beforeSending, chooseRoute, enqueue, type Submission } from '../compose/outbox/enqueue.ts';
import { describeEntry, type Entry } from '../compose/outbox/entry.ts';
import { markReplied, storeReplied } from '../compose/outbox/replied.ts';
import { Claim, listOutbox, sweepOutbox } from '../compose/outbox/spool.ts';
import type { Login } from '../compose/transport/login.ts';
import { isSameMailbox } from '../mailbox/names.ts';
import type { Config } from '../muttrc/config.ts';
import { causeOf, UserError } from '../system/user-error.ts';
import { IndexView } from '../views/index/index-view.ts';
import type { SessionServices } from './context.ts';
import { memoryOf } from './sends.ts';

/** Messages leave in the order written, unless the one ahead takes longer than this. */
const patienceMilliseconds = 3000;

/** With no editor a send runs within the queue already. Once the session has ended, the screen is no longer its own. */
async function inQueue(session: SessionServices, run: () => unknown): Promise<void> {
  if (!session.isWatched) await run();
  else if (session.views.all.length > 0) await session.perform(run);
}

function openMailboxAt(session: SessionServices, path: string) {
  const mailbox = session.views.find(IndexView)?.mailbox;
  return mailbox && isSameMailbox(mailbox.path, path) ? mailbox : undefined;
}

async function markOriginal(session: SessionServices, origin: Origin): Promise<void> {
  let isOpen = false;
  await inQueue(session, () => {
    const mailbox = openMailboxAt(session, origin.mailbox);
    isOpen = mailbox !== undefined;
    if (mailbox) markReplied(mailbox, origin);
  });
  if (isOpen) return;
  await storeReplied(origin, session.config).catch((error) =>
    inQueue(session, () => session.warn(`The reply has gone, but the original is not marked. ${causeOf(error)}`)),
  );
}

function report(session: SessionServices, { subject, article }: Entry, left: Entry | undefined): Promise<void> | void {
  if (!left) return inQueue(session, () => session.say(article ? 'Article posted.' : 'Mail sent.'));
  if (left.isHeld) return inQueue(session, () => session.say('Sending is cancelled. The mail waits in the outbox.'));
  const text = `${subject ? `"${subject}": ` : ''}${describeEntry(left)} The function view-outbox has the message.`;
  if (session.isWatched) return inQueue(session, () => session.warn(text));
  // It fails as a job of its own, since the function that submitted it has done its part and must let go of the draft.
  void session.perform(() => Promise.reject(new UserError(text)));
}

/** False if `undo` took the message back. */
async function delay(
  session: SessionServices,
  claim: Claim,
  seconds: number,
  brake: AbortController,
): Promise<boolean> {
  const memory = memoryOf(session);
  let isTaken = false;
  const delayed = {
    take() {
      isTaken = true;
      brake.abort();
      return claim;
    },
  };
  memory.delayed = delayed;
  await sleep(seconds * 1000, undefined, { signal: brake.signal }).catch(() => undefined);
  if (memory.delayed === delayed) memory.delayed = undefined;
  return !isTaken;
}

/** With an editor this answers at once, and only an unknown certificate prompts later: a prompt swallows keys. */
async function start(
  session: SessionServices,
  claim: Claim,
  config: Config,
  login: () => Promise<Login>,
  delaySeconds = 0,
) {
  const memory = memoryOf(session);
  const brake = new AbortController();
  memory.brakes.add(brake);
  const isStillWanted = delaySeconds > 0 ? delay(session, claim, delaySeconds, brake) : true;
  const send = async () => {
    if (!(await isStillWanted)) return void memory.brakes.delete(brake);
    const left = await dispatch(claim, {
      config,
      login,
      isPatient: session.isWatched,
      signal: brake.signal,
      markReplied: (origin) => markOriginal(session, origin),
    });
    memory.brakes.delete(brake);
    if (!left) memory.configs.delete(claim.id);
    await report(session, claim.entry, left);
  };
  const turn = Promise.race([memory.last, sleep(patienceMilliseconds, undefined, { ref: false })]);
  memory.last = Promise.all([memory.last, turn.then(send)]);
  if (!session.isWatched) await memory.last;
}

/**
 * Resolves once the message is safely in the outbox; with no editor, once it has gone or failed. If this throws, as it
 * does when the user escapes from the password prompt, the outbox does not have the message.
 */
export async function submit(session: SessionServices, outgoing: Outgoing, submission: Submission): Promise<void> {
  const { route, config } = await chooseRoute(outgoing, submission.config);
  const isHeld = config.get('lurcher_send_later') || undefined;
  const login =
    outgoing.recipients.length > 0 && !isHeld ? await beforeSending(() => loginFor(route, config)) : undefined;
  const isReadOnly = submission.origin && openMailboxAt(session, submission.origin.mailbox)?.readOnly;
  const origin = isReadOnly ? undefined : submission.origin;
  const claim = await enqueue(outgoing, route, { ...submission, config, origin, isHeld });
  memoryOf(session).configs.set(claim.id, config);
  // The outbox has it now. Were the draft to outlast the send, a crash would offer it to be sent twice.
  if (submission.draft?.id) await discardDraft(submission.draft.id).catch(() => undefined);
  const seconds = session.isWatched ? config.get('lurcher_send_delay') : 0;
  const sending = seconds > 0 ? `Sending in ${seconds} s; undo takes it back.` : 'Sending...';
  session.say(isHeld ? 'The message is in the outbox; flush-outbox sends it.' : sending);
  await (isHeld ? claim.release() : start(session, claim, config, async () => login, seconds));
}

/** The session's settings as they would apply to a stored message, and whether they are for its own account. */
export function currentSettings(session: SessionServices, { entry }: Claim) {
  const { route, sender, recipients, subject } = entry;
  const headers = `From: ${sender}\nTo: ${recipients.join(', ')}\nSubject: ${subject}\n\n`;
  return configFor(route, session.config, headers, session);
}

/** The settings of a stored message's draft, if it was written in this session. */
export const draftSettings = (session: SessionServices, { id }: Claim): Config | undefined =>
  memoryOf(session).configs.get(id);

/** Sends a claimed message again, or only finishes with it if it has gone. */
export async function retry(session: SessionServices, claim: Claim, config: Config): Promise<void> {
  if (claim.entry.stage === 'sent') return start(session, claim, config, async () => undefined);
  const { route, recipients } = claim.entry;
  const login = recipients.length > 0 ? await beforeSending(() => loginFor(route, config)) : undefined;
  await claim.record({ stage: 'queued', isHeld: undefined, reason: undefined });
  session.say('Sending...');
  await start(session, claim, config, async () => login);
}

/** Carries on where earlier engines stopped, and points to what needs the user. It comes before drafts are recovered. */
export async function resumeOutbox(session: SessionServices): Promise<void> {
  let stuck = 0;
  try {
    await sweepOutbox();
    for (const listed of await listOutbox()) {
      const { entry, isBusy } = listed;
      if (isBusy) continue;
      if (typeof entry !== 'string' && entry.draftId) await discardDraft(entry.draftId);
      const canGoOn =
        typeof entry !== 'string' && ((entry.stage === 'queued' && !entry.isHeld) || entry.stage === 'sent');
      const claim = canGoOn ? await Claim.take(listed) : undefined;
      if (!canGoOn) stuck++;
      if (!claim) continue;
      await start(session, claim, session.config, async () =>
        loginFor(claim.entry.route, (await currentSettings(session, claim)).config, { mayAsk: false }),
      );
    }
  } catch (error) {
    session.warn(`Cannot resume sending: ${causeOf(error)}`);
  }
  if (stuck > 0) session.warn(`Messages in the outbox that need you: ${stuck}. The function view-outbox lists them.`);
}
