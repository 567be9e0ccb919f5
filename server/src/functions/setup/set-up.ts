// From an address to a working account: proposes servers, tests them, and writes the configuration.
import { entryFault, plainText } from '../../compose/addresses/validity.ts';
import { discoverFiles, ownFile } from '../../muttrc/discovery.ts';
import { parseServerUrl } from '../../muttrc/server-url.ts';
import { quoteWord } from '../../muttrc/syntax/quote.ts';
import type { Proposal } from '../../network/autoconfig/proposal.ts';
import type { Task } from '../../system/task.ts';
import { causeOf, UserError } from '../../system/user-error.ts';
import { IndexView } from '../../views/index/index-view.ts';
import { Cancelled, type SessionServices } from '../context.ts';
import { openFolder } from '../open-folder.ts';
import { mailFunctions } from '../table.ts';
import { type Account, writeAccount } from './account-file.ts';
import { otherAccountsSettings, tryIncoming, tryOutgoing } from './try-account.ts';

const ports = { incoming: { imaps: 993, imap: 143, pops: 995, pop: 110 }, outgoing: { smtps: 465, smtp: 25 } };

/** Asks again, with the reason and the last answer, until `accept` no longer fails. */
async function askUntil(
  { ask }: SessionServices,
  question: string,
  initial: string,
  accept: (answer: string) => unknown,
): Promise<string> {
  for (let reason = '', answer = initial; ; ) {
    answer = plainText(await ask.text(`${reason}${question}: `, 'other', answer));
    try {
      await accept(answer);
      return answer;
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      reason = `${causeOf(error)
        .replace(/^./, (first) => first.toUpperCase())
        .replace(/\.$/, '')}. `;
    }
  }
}

function checkAddress(address: string): void {
  const fault = /^[^\s@<>]+@[^\s@<>]+$/.test(address) ? entryFault(address) : 'write it like me@example.org';
  if (fault) throw new UserError(`That is not an address: ${fault}`);
}

function checkUrl(url: string, side: keyof typeof ports): void {
  const { password } = parseServerUrl(url, 'The URL', ports[side]);
  if (password !== undefined) throw new UserError('Leave the password out of the URL; you will be asked for it');
}

async function askOAuth({ ask }: SessionServices, { oauth: provider }: Proposal): Promise<Account['oauth']> {
  const choices = [
    { key: 'p', label: 'an app password' },
    { key: 'o', label: 'OAuth, with a client id of your own' },
  ];
  if (!provider || (provider === 'gmail' && (await ask.choice('Sign in with', choices, 'p')) === 'p')) return undefined;
  const clientId = plainText(await ask.text('The client id of your OAuth application (see docs/oauth.md): '));
  if (!clientId) throw new Cancelled();
  const clientSecret = provider === 'gmail' ? plainText(await ask.text('Its client secret: ')) : '';
  return { provider, clientId, clientSecret };
}

async function askAccount(session: SessionServices): Promise<Account> {
  const { ask, config } = session;
  const address = await askUntil(session, 'Your mail address', '', checkAddress);
  const name = plainText(await ask.text('Your name, as recipients will see it: ', 'other', config.get('realname')));
  const urls = config.get('lurcher_autoconfig_urls').match(/\S+/g) ?? [];
  const { discover } = await import('../../network/autoconfig/discover.ts');
  const { tlsSettings } = await import('../../network/tls-options.ts');
  const proposal = await session.withProgress('Looking for your servers', ({ signal }) =>
    discover(address, { urls, tls: tlsSettings(session.config), signal }),
  );
  const account: Account = { address, name, incoming: '', outgoing: '', oauth: await askOAuth(session, proposal) };
  const signIn = (work: (task: Task) => Promise<void>) => session.withProgress('Signing in', work);
  await askUntil(session, `Incoming server, from ${proposal.source}`, proposal.incoming, (url) => {
    checkUrl(url, 'incoming');
    account.incoming = url;
    return signIn((task) => tryIncoming(account, config, task));
  });
  let attempts = 0;
  await askUntil(session, 'Outgoing server, or nothing', proposal.outgoing, (url) => {
    if (url) checkUrl(url, 'outgoing');
    account.outgoing = url;
    return url && signIn((task) => tryOutgoing(account, config, task, attempts++ === 0));
  });
  return account;
}

/** Answers with the file, if it is now the session's configuration. */
export async function setUpAccount(session: SessionServices): Promise<string | undefined> {
  const { config } = session;
  const account = await askAccount(session);
  const path = await writeAccount(account, config.uses.length === 0 && discoverFiles().length === 0);
  const source = `source ${quoteWord(config.prettyPath(path).replace(/^[=+].*/s, path))}`;
  const advice = `Your configuration is unchanged. To use the account every time, add: ${source}`;
  const isOwn = path === ownFile();
  if (!isOwn && session.views.find(IndexView)) return void session.say(`The account works. ${advice}`);
  await session.runCommand(`reset ${otherAccountsSettings}; ${source}`);
  await openFolder(session, config.path('spoolfile'));
  session.say(isOwn ? `Welcome. Your settings are in ${config.prettyPath(path)}. Press ? for help.` : advice);
  return isOwn ? path : undefined;
}

export const setupFunctions = mailFunctions({ 'setup-account': ({ session }) => setUpAccount(session) });
