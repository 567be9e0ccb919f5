// Collecting mail from $pop_host into $spoolfile.
import { inboxDestination } from '../mailbox/inbox-destination.ts';
import { isSameMailbox, mailboxPath } from '../mailbox/names.ts';
import type { Config } from '../muttrc/config.ts';
import { accountConfig, parseRemote, type Remote } from '../network/account.ts';
import { PopAccount } from '../stores/pop/account.ts';
import { Collection } from '../stores/pop/collect.ts';
import { ownerOf } from '../stores/pop/owner.ts';
import { causeOf, UserError } from '../system/user-error.ts';
import type { IndexView } from '../views/index/index-view.ts';
import { Cancelled, type SessionServices } from './context.ts';
import { showChanges } from './show-changes.ts';
import { messageCount } from './syncing.ts';
import { mailFunctions } from './table.ts';

function popHost(config: Config): Remote {
  const host = config.get('pop_host');
  if (!host) throw new UserError('Set $pop_host to the server to fetch mail from, such as pops://me@pop.example.org.');
  const remote = parseRemote(host.includes('://') ? host : `pop://${host}`, config);
  if (remote?.protocol !== 'pop') throw new UserError('$pop_host must be a host name, or a pop:// or pops:// URL.');
  return remote;
}

function inboxOf(config: Config): string {
  if (!config.get('spoolfile')) throw new UserError('Set $spoolfile to the mailbox that fetched mail should go to.');
  const path = mailboxPath(config, config.get('spoolfile'));
  const protocol = parseRemote(path, config)?.protocol;
  if (protocol && protocol !== 'imap')
    throw new UserError('Cannot fetch mail: $spoolfile is no mailbox that takes mail.');
  return path;
}

/** The question is only worth asking when something has changed. */
async function mayRemove({ ask }: SessionServices, account: PopAccount, collection: Collection): Promise<boolean> {
  const { fetched, removable } = collection;
  const setting = account.config.get('pop_delete');
  if (removable === 0 || (fetched === 0 && setting !== 'yes')) return false;
  const earlier = removable > fetched ? `, ${removable - fetched} of them fetched earlier` : '';
  return ask.confirm(`Delete ${messageCount(removable)} from ${account.host}${earlier}?`, setting);
}

const failing = (explain: (cause: string) => string) => (error: unknown) => {
  throw error instanceof Cancelled
    ? error
    : new UserError(explain(causeOf(error).replace(/\.$/, '')), { cause: error });
};

async function fetchMail(session: SessionServices, index: IndexView): Promise<void> {
  const { config } = session;
  const remote = popHost(config);
  const inbox = inboxOf(config);
  const own = await accountConfig(config, remote);
  const account = new PopAccount(remote, await ownerOf(remote, own), own);
  const { host } = account;
  const collection = new Collection(account, inboxDestination(inbox, config));
  const tally = () =>
    collection.fetched > 0
      ? `Fetched ${messageCount(collection.fetched)} to ${config.prettyPath(inbox)}`
      : 'No new mail';
  try {
    await session
      .withProgress(`Fetching mail from ${host}`, (task) => collection.fetch(task))
      .catch(
        failing((cause) => {
          const progress = collection.fetched > 0 ? ` ${tally()}; fetch again for the rest.` : '';
          return `Cannot fetch mail from ${host}: ${cause}.${progress}`;
        }),
      );
    if (await mayRemove(session, account, collection)) {
      await session
        .withProgress(`Deleting mail from ${host}`, (task) => collection.remove(task))
        .catch(failing((cause) => `${tally()}, but cannot delete from ${host}: ${cause}. Nothing is fetched twice.`));
    }
  } finally {
    await account.leave();
    if (isSameMailbox(inbox, index.mailbox.path) && (await index.mailbox.refresh())) await showChanges(session, index);
  }
  const { removed, refusals } = collection;
  const outcome = `${tally()}${removed > 0 ? `; deleted ${removed} from ${host}` : ''}.`;
  const [reason] = refusals.values();
  if (reason === undefined) session.say(outcome);
  else throw new UserError(`${outcome} Left ${messageCount(refusals.size)} on the server: ${reason}.`);
}

export const fetchingFunctions = mailFunctions({ 'fetch-mail': ({ session }, index) => fetchMail(session, index) });
