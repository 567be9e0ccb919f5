import { test } from 'vitest';
import { playModels } from '../support/model.ts';
import { served } from './served.ts';

const inbox = served();

test('random keys lose and double nothing on IMAP, beside another client', { timeout: 0 }, () =>
  playModels(async () => {
    const { account, add, elsewhere, open } = await inbox();
    const change = (act) => (subject: string) =>
      elsewhere(async (client) => {
        const uids = await client.search({ header: { 'message-id': `<${subject}@` } }, { uid: true });
        if (uids.length > 0) await act(client, uids);
      });
    return {
      open,
      add: (raw) => add({ raw }),
      flag: change((client, uids) => client.messageFlagsAdd(uids, ['\\Flagged'], { uid: true })),
      remove: change((client, uids) => client.messageDelete(uids, { uid: true })),
      texts: async () => (await account.messages()).map(({ text }) => text),
    };
  }, 2),
);
