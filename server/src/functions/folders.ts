// Opening and leaving mailboxes.
import { mailboxExists } from '../mailbox/deliver.ts';
import { explained } from '../mailbox/explained.ts';
import { Mailbox } from '../mailbox/mailbox.ts';
import { isImap } from '../mailbox/server-folders.ts';
import { kindAt } from '../stores/detect.ts';
import { UserError } from '../system/user-error.ts';
import { IndexView } from '../views/index/index-view.ts';
import { askMailbox, nextWithNewMail } from './ask-mailbox.ts';
import type { Context, SessionServices } from './context.ts';
import { runFolderHooks } from './hooks.ts';
import { isSameMailbox, mailboxPath, waitingFor } from './mailbox-names.ts';
import { confirmLeavingDrafts } from './open-drafts.ts';
import { discardIfEmptied, settleUp, syncMailbox } from './syncing.ts';
import { functionsOf, mailFunctions } from './table.ts';
import { collapseAll } from './threads.ts';

export { showChanges } from './show-changes.ts';
export { messageCount } from './syncing.ts';

/** Runs the folder hooks and reads the mailbox. A failure brings back the settings of the one that stays open. */
async function enter(session: SessionServices, path: string, readOnly: boolean): Promise<Mailbox> {
  const { config } = session;
  const { currentFolder, previousFolder } = config;
  config.previousFolder = currentFolder;
  config.currentFolder = path;
  try {
    await runFolderHooks(session, path);
    return await session.withProgress(`Reading ${config.prettyPath(path)}`, (task) =>
      Mailbox.open(path, {
        config,
        readOnly: readOnly || config.get('read_only'),
        task,
        gradual: session.isWatched,
        screenRows: session.sizeFor('main').height,
        withProgress: (title, work) => session.withProgress(title, work),
      }),
    );
  } catch (error) {
    Object.assign(config, { currentFolder, previousFolder });
    if (session.views.find(IndexView)) await runFolderHooks(session, currentFolder);
    throw error;
  }
}

async function checkOnServer(session: SessionServices, path: string): Promise<void> {
  const { config } = session;
  if (await waitingFor(session, `Looking for ${path}`, (task) => mailboxExists(path, config, task))) return;
  throw new UserError(`Cannot open ${path}: the server lists no such mailbox`);
}

/** Opens a mailbox in place of the current one, which stays open if anything goes wrong. */
export async function openFolder(session: SessionServices, name: string, readOnly = false): Promise<void> {
  const { config, views } = session;
  const path = mailboxPath(config, name);
  const previous = views.find(IndexView);
  if (previous) {
    // A mistyped name must purge and move nothing.
    await kindAt(path, config).catch((error) => Promise.reject(explained(error, `Cannot open ${path}`)));
    if (isImap(path) && previous.mailbox.counts().deleted > 0) await checkOnServer(session, path);
    // This comes before the next mailbox's hooks, which may change $trash, $delete or $move.
    await settleUp(session, previous);
  }
  const mailbox = await enter(session, path, readOnly);
  await views.closeAll();
  if (previous && !isSameMailbox(previous.mailbox.path, path)) await discardIfEmptied(session, previous);
  const index = new IndexView(config, mailbox, session.sizeFor('main'));
  if (config.get('collapse_all') && index.listing.threaded) collapseAll(index, true);
  views.show(index);
}

async function changeFolder({ session }: Context, readOnly: boolean): Promise<void> {
  const question = readOnly ? 'Open mailbox read-only' : 'Open mailbox';
  await openFolder(session, await askMailbox(session, question, await nextWithNewMail(session)), readOnly);
}

export const folderFunctions = mailFunctions({
  'change-folder': (context) => changeFolder(context, false),
  'change-folder-readonly': (context) => changeFolder(context, true),
  'sync-mailbox': ({ session }, index) => syncMailbox(session, index),
  'toggle-write'({ session }, { mailbox, title }) {
    if (mailbox.readOnly) throw new UserError(`${title} is open read-only; open it again to change it.`);
    mailbox.writingOff = !mailbox.writingOff;
    session.say(`Changes to ${title} will ${mailbox.writingOff ? 'not ' : ''}be written.`);
  },
  async quit({ session, config }, index) {
    if (!(await session.ask.confirm('Quit Lurcher?', config.get('quit')))) return;
    if (!(await confirmLeavingDrafts(session))) return;
    await settleUp(session, index);
    await session.drafts.leave();
    await session.views.closeAll();
    await discardIfEmptied(session, index);
  },
});

export const indexExit = functionsOf(IndexView, {
  async exit({ session, config }) {
    if (!(await session.ask.confirm('Leave without saving?', config.get('quit')))) return;
    if (!(await confirmLeavingDrafts(session))) return;
    await session.drafts.leave();
    await session.views.closeAll();
  },
});
