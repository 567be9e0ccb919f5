import { expect, test } from 'vitest';
import { freePort } from '../../../test-fixtures/servers/free-port.js';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';
import { popServer, subjectsIn } from './server.ts';

const account = await popServer();

async function twoAccounts(more = '') {
  const [home, work] = [account('One', 'Two'), account('Three')];
  const inbox = maildir();
  const settings = `set spoolfile=${inbox} pop_host=${home.url()} lurcher_pop_accounts="${work.url()} ${more}"`;
  return { home, work, inbox, mail: await open(inbox, `${home.muttrc}${settings}`) };
}

const shown = (mail) => mail.lines().map((line) => `${line.slice(5, 7)} ${line.split(' ').at(-1)}`);

test('the preview lists every account, fetches and deletes singly, and deletes only on closing', async () => {
  const { home, work, inbox, mail } = await twoAccounts();
  await mail.keys('<pop-preview>dgd');
  expect(shown(mail)).toEqual(['D  One', ' F Two', 'D  Three']);
  await mail.keys('g');
  expect(mail.notice()).toContain('marked for deletion');
  expect([home.subjects(), subjectsIn(inbox)]).toEqual([['One', 'Two'], ['Two']]);
  mail.editor.answers.push('y');
  await mail.type('q');
  expect(mail.editor.prompts[0].message).toContain('You have not fetched 2.');
  expect([home.subjects(), work.subjects(), mail.rows()]).toEqual([['Two'], [], ['Two']]);
});

test('all can be fetched, and then deleted without a question; a reset takes the marks off', async () => {
  const { home, work, inbox, mail } = await twoAccounts();
  await mail.keys('<pop-preview>DUGq<pop-preview>');
  expect(shown(mail)).toEqual([' F One', ' F Two', ' F Three']);
  work.add('Late');
  await mail.keys('Dq');
  expect([home.subjects(), work.subjects(), subjectsIn(inbox)]).toEqual([[], ['Late'], ['One', 'Three', 'Two']]);
});

test('a hook acts before the preview closes', async () => {
  const { inbox, mail } = await twoAccounts();
  await mail.keys(':function-hook pop before-pop-close "exec pop-get-all"<enter><pop-preview>q');
  expect([subjectsIn(inbox).length, mail.view().menu]).toEqual([3, 'index']);
});

test('an account that is down does not stop the others', async () => {
  const { home, work, inbox, mail } = await twoAccounts(`pop://nobody@127.0.0.1:${await freePort()}`);
  await mail.keys('<pop-fetch-purge-all>');
  expect(mail.notice()).toContain('nobody@127.0.0.1: Cannot fetch mail');
  expect([home.subjects(), work.subjects(), subjectsIn(inbox).length]).toEqual([[], [], 3]);
});

test('one account is chosen to fetch from or to purge, and a purge of unfetched mail asks', async () => {
  const { home, work, inbox, mail } = await twoAccounts();
  await mail.keys(`<pop-fetch>pop://${work.user}@<tab><enter><pop-purge-all>n`);
  expect([home.subjects(), work.subjects(), subjectsIn(inbox)]).toEqual([['One', 'Two'], [], ['Three']]);
  await mail.keys('<pop-check>');
  await expect.poll(() => mail.notice()).toContain('2 messages to fetch');
});
