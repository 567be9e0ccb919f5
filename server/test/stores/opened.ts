// Opens mailboxes for tests, and closes them afterwards.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach } from 'vitest';
import { Mailbox } from '../../src/mailbox/mailbox.ts';
import type { OpenOptions } from '../../src/mailbox/requests.ts';
import { configure } from '../support/config.ts';

const mailboxes: Mailbox[] = [];
afterEach(() => Promise.all(mailboxes.splice(0).map((mailbox) => mailbox.close())));

export async function opened(path: string, muttrc = '', options: Partial<OpenOptions> = {}) {
  const mailbox = await Mailbox.open(path, { config: await configure(muttrc), ...options });
  mailboxes.push(mailbox);
  const { table } = mailbox;
  const slot = (subject: string) => table.slots().find((each) => table.subject(each) === subject) ?? -1;
  return {
    mailbox,
    table,
    slot,
    subjects: () => table.slots().map((each) => table.subject(each)),
    flags: () => Object.fromEntries(table.slots().map((each) => [table.subject(each), table.flags(each)])),
    set: (subject: string, flag: number, on = true) => mailbox.setFlag([slot(subject)], flag, on),
    text: async (subject: string) => (await mailbox.read(slot(subject))).toString(),
  };
}

export const namesIn = (maildir: string) =>
  ['cur', 'new', 'tmp']
    .flatMap((folder) => readdirSync(join(maildir, folder)).map((name) => `${folder}/${name}`))
    .sort();
