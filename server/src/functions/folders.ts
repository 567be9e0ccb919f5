// Opening, syncing and leaving mailboxes.
import { Mailbox } from '../mailbox/mailbox.ts';
import { Flag } from '../stores/flags.ts';
import { UserError } from '../system/user-error.ts';
import { IndexView } from '../views/index/index-view.ts';
import { MessageView } from '../views/pager/message-view.ts';
import type { Context, SessionServices } from './context.ts';
import { functionsOf, mailFunctions } from './table.ts';
import { collapseAll } from './threads.ts';

export const messageCount = (count: number): string => `${count} message${count === 1 ? '' : 's'}`;

/** Rebuilds the index after messages came or went, and closes the pager if its message has gone. */
export async function showChanges(session: SessionServices, index: IndexView): Promise<void> {
  index.rearrange(() => index.listing.rebuild());
  const pager = session.views.find(MessageView);
  if (pager && !index.mailbox.table.has(pager.slot)) await session.views.close(pager);
}

async function confirmPurge({ ask, config }: SessionServices, { mailbox }: IndexView): Promise<boolean> {
  const { deleted } = mailbox.counts();
  if (deleted === 0 || (mailbox.kind === 'maildir' && config.get('maildir_trash'))) return false;
  if (config.get('trash')) throw new UserError('Cannot purge: Lurcher does not write to $trash. Unset it to purge.');
  return ask.confirm(`Purge ${messageCount(deleted)} marked as deleted?`, config.get('delete'));
}

async function write(session: SessionServices, index: IndexView, purge: boolean): Promise<void> {
  const { mailbox } = index;
  try {
    const { kept, purged } = await session.withProgress(`Writing ${index.title}`, (task) =>
      mailbox.sync({ purge, task }),
    );
    session.say(`${kept} kept, ${purged} deleted.`);
  } finally {
    await showChanges(session, index);
  }
}

/** Does what leaving a mailbox means in mutt: purge on confirmation, mark unread mail old, and write. */
async function settleUp(session: SessionServices, index: IndexView): Promise<void> {
  const { mailbox } = index;
  if (mailbox.readOnly) return;
  const purge = await confirmPurge(session, index);
  if (session.config.get('mark_old')) {
    const unread = mailbox.table.slots().filter((slot) => !index.has(slot, Flag.Seen | Flag.Old));
    mailbox.setFlag(unread, Flag.Old);
  }
  if (purge || mailbox.changed) await write(session, index, purge);
}

/** Opens a mailbox in place of the current one, which stays open if anything goes wrong. */
export async function openFolder(session: SessionServices, name: string, readOnly = false): Promise<void> {
  const { config, views } = session;
  const path = config.expandPath(name);
  const open = () =>
    session.withProgress(`Reading ${config.prettyPath(path)}`, (task) =>
      Mailbox.open(path, { config, readOnly: readOnly || config.get('read_only'), task }),
    );
  const previous = views.find(IndexView);
  // A mailbox that is opened again must be written first, or it would come back without the changes.
  const reopens = previous?.mailbox.path === path;
  if (previous && reopens) await settleUp(session, previous);
  const mailbox = await open();
  try {
    if (previous && !reopens) await settleUp(session, previous);
  } catch (error) {
    await mailbox.close();
    throw error;
  }
  await views.closeAll();
  config.previousFolder = config.currentFolder;
  config.currentFolder = mailbox.path;
  const index = new IndexView(config, mailbox, session.sizeFor('main'));
  if (config.get('collapse_all') && index.listing.threaded) collapseAll(index, true);
  views.show(index);
}

async function changeFolder({ session }: Context, readOnly: boolean): Promise<void> {
  const name = await session.ask.text(readOnly ? 'Open mailbox read-only: ' : 'Open mailbox: ', 'mailbox');
  if (name) await openFolder(session, name, readOnly);
}

export const folderFunctions = mailFunctions({
  'change-folder': (context) => changeFolder(context, false),
  'change-folder-readonly': (context) => changeFolder(context, true),
  async 'sync-mailbox'({ session }, index) {
    if (index.mailbox.readOnly) throw new UserError(`Cannot sync ${index.title}: it is open read-only.`);
    const purge = await confirmPurge(session, index);
    if (purge || index.mailbox.changed) await write(session, index, purge);
    else session.say('There is nothing to write.');
  },
  async quit({ session, config }, index) {
    if (!(await session.ask.confirm('Quit Lurcher?', config.get('quit')))) return;
    await settleUp(session, index);
    await session.views.closeAll();
  },
});

export const indexExit = functionsOf(IndexView, {
  async exit({ session, config }) {
    if (await session.ask.confirm('Leave without saving?', config.get('quit'))) await session.views.closeAll();
  },
});
