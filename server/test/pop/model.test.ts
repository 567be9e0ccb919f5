import { expect, test } from 'vitest';
import { playModels } from '../support/model.ts';
import { open } from '../support/session.ts';
import { popServer } from './server.ts';

const account = await popServer();

test('random keys lose and double nothing on POP3, while mail comes and goes', { timeout: 0 }, () =>
  playModels(async () => {
    const { url, muttrc, add, remove, subjects, texts } = account();
    return {
      open: (settings) => open(url(), muttrc + settings),
      add: (raw) => add({ raw }),
      // POP3 has no flags.
      flag: () => undefined,
      remove: (subject) => subjects().includes(subject) && remove(subject),
      texts: async () => texts(),
    };
  }, 2),
);

test('a label, which the server could never keep, is refused at once and does not hold up leaving', async () => {
  const { url, muttrc } = account('Lunch');
  const mail = await open(url(), muttrc);
  await mail.keys('<edit-label>work<enter>');
  expect(mail.notice()).toMatch(/^The messages in pop:.* cannot be changed/);
  expect(await mail.session.end()).toBe(true);
});
