// A $folder of several Maildirs, all named by `mailboxes`.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { deliver, type Mail } from './mail.ts';
import { scratch } from './scratch.ts';
import { open } from './session.ts';

/** Opens the first mailbox, and answers once the editor has the counts of all. */
export async function openAmong(mailboxes: Record<string, Mail[]>, muttrc = '', files = {}) {
  const folder = scratch(files);
  const names = Object.keys(mailboxes);
  for (const name of names) {
    for (const part of ['cur', 'new', 'tmp']) mkdirSync(join(folder, name, part), { recursive: true });
    mailboxes[name].forEach((mail, n) => deliver(join(folder, name), mail, n));
  }
  const setup = `set folder=${folder}\nmailboxes ${names.map((name) => `=${name}`).join(' ')}`;
  const mail = await open(join(folder, names[0]), `${muttrc.match(/^#.*/)?.[0] ?? ''}\n${setup}\n${muttrc}`);
  await mail.session.mailboxes.check();
  await mail.keys('');
  return {
    ...mail,
    folder,
    opened: () => mail.config.prettyPath(mail.config.currentFolder),
    sidebar: () => mail.editor.sidebar.entries.map(({ text }) => text.trimEnd()),
    highlighted: () => mail.editor.sidebar.entries.find(({ highlighted }) => highlighted).name,
  };
}
