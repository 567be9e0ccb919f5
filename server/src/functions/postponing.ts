// Keeping a draft in $postponed, and taking it out again. It is always safe in its next place before it leaves the last.
import { buildPostponed } from '../compose/mime/build.ts';
import { reopenedDraft } from '../compose/security/reopen.ts';
import { deliver, mailboxExists } from '../mailbox/deliver.ts';
import { Mailbox } from '../mailbox/mailbox.ts';
import { isImap } from '../mailbox/names.ts';
import { mailboxPath } from '../mailbox/names.ts';
import { awaitDeliveries } from '../mailbox/server-folders.ts';
import type { WithProgress } from '../mailbox/slow-work.ts';
import { postponedMailbox } from '../mailbox/special-mailboxes.ts';
import type { Slot } from '../mailbox/table.ts';
import type { Config } from '../muttrc/config.ts';
import { Flag } from '../stores/flags.ts';
import { causeOf, UserError } from '../system/user-error.ts';
import type { ComposeView } from '../views/compose/compose-view.ts';
import { PostponedView } from '../views/compose/postponed-view.ts';
import { IndexView } from '../views/index/index-view.ts';
import type { Context, SessionServices } from './context.ts';
import { draftFunctions, openDraft } from './drafts.ts';
import { checkUnchanged, finishDraft } from './leaving-drafts.ts';
import { type FunctionTable, functionsOf, mailFunctions } from './table.ts';
import { waitingFor } from './waiting.ts';

async function postponedPath(config: Config): Promise<string> {
  const path = await postponedMailbox(config);
  if (!path) throw new UserError('There is no mailbox for postponed drafts: $postponed is empty.');
  return mailboxPath(config, path);
}

/** In an editor no key waits for a server's count: `expected` stands in until that comes. */
async function countPostponed(session: SessionServices, expected: number): Promise<number> {
  const { config, drafts } = session;
  if (!session.isWatched || !isImap(await postponedMailbox(config))) return drafts.countPostponed(config);
  drafts.postponed = expected;
  return expected;
}

async function postpone(session: SessionServices, view: ComposeView): Promise<void> {
  const { text, parts, origin, config, isSecret, hidesSubject } = view.draft;
  const path = await postponedPath(config);
  const bytes = await buildPostponed({ text, parts, origin, isSecret, hidesSubject }, config);
  checkUnchanged(view, text, 'postponed');
  // Other IMAP clients offer to edit only what is flagged as a draft.
  await deliver(path, [{ bytes, flags: Flag.Seen | (isImap(path) ? Flag.Draft : 0) }], { config });
  await finishDraft(session, view);
  await countPostponed(session, session.drafts.postponed + 1);
  session.say(`Postponed to ${config.prettyPath(path)}.`);
}

async function openPostponed(session: SessionServices): Promise<IndexView> {
  const config = session.config.clone();
  config.set('sort', 'mailbox-order');
  config.set('use_threads', 'flat');
  config.set('flag_safe', false);
  const path = await postponedPath(config);
  const mailbox = await waitingFor(session, `Reading ${config.prettyPath(path)}`, async (task) => {
    await awaitDeliveries(path, config, task);
    const withProgress: WithProgress = (title, work) => session.withProgress(title, work);
    return (await mailboxExists(path, config, task)) ? Mailbox.open(path, { config, task, withProgress }) : undefined;
  });
  if (mailbox && mailbox.counts().total > 0) return new IndexView(config, mailbox, session.sizeFor('main'));
  await mailbox?.close();
  throw new UserError('There are no postponed drafts.');
}

async function choose(session: SessionServices, list: PostponedView): Promise<Slot | undefined> {
  if (list.length === 1) return list.index.selected;
  await session.waitOn(list);
  return list.chosen;
}

/** Purges what is marked, and closes the mailbox. */
async function settle(session: SessionServices, { mailbox, title }: IndexView): Promise<void> {
  try {
    if (mailbox.counts().deleted > 0) await mailbox.sync({ purge: true });
  } catch (error) {
    session.warn(`The draft is still in ${title} too: ${causeOf(error)}`);
  }
  await mailbox.close();
  await countPostponed(session, mailbox.counts().total);
}

async function recall(session: SessionServices): Promise<void> {
  const index = await openPostponed(session);
  const { mailbox } = index;
  let view: ComposeView | undefined;
  try {
    const slot = await choose(session, new PostponedView(index));
    if (slot === undefined) return;
    mailbox.setFlag([slot], Flag.Deleted, false);
    const start = await reopenedDraft(await mailbox.read(slot), session.config.clone());
    view = session.drafts.viewOf(await openDraft(session, { ...start, isComplete: true }));
    mailbox.setFlag([slot], Flag.Deleted);
  } finally {
    // Where drafts end with the session, the postponed one stays until its successor has been dealt with.
    if (view && !session.drafts.areKept) view.afterwards = () => settle(session, index);
    else await settle(session, index);
  }
}

/** Offers a postponed draft in place of a new message, as $recall says. True if the user took the offer. */
export async function recallInstead(session: SessionServices): Promise<boolean> {
  const { config, drafts, ask } = session;
  if (config.get('recall') === 'no' || (await countPostponed(session, drafts.postponed)) === 0) return false;
  if (!(await ask.confirm('Recall a postponed draft?', config.get('recall')))) return false;
  await recall(session);
  return true;
}

const marking =
  (deleted: boolean) =>
  ({ config }: Context, list: PostponedView) => {
    list.index.mailbox.setFlag([list.index.current], Flag.Deleted, deleted);
    if (config.get('resolve')) list.moveTo(list.cursor + 1);
  };

export const postponingTables: FunctionTable[] = [
  draftFunctions({
    'postpone-message': ({ session }, _, { view }) => postpone(session, view),
    async exit({ session, config }, _, { view }) {
      if (await session.ask.confirm('Postpone this draft? No discards it.', config.get('postpone'))) {
        return postpone(session, view);
      }
      await finishDraft(session, view);
      session.say('Discarded the draft.');
    },
  }),
  mailFunctions({ 'recall-message': ({ session }) => recall(session) }),
  functionsOf(PostponedView, {
    'delete-entry': marking(true),
    'undelete-entry': marking(false),
    'select-entry'({ session }, list) {
      list.chosen = list.index.selected;
      return session.views.close(list);
    },
  }),
];
