// Small messages and mailboxes for tests.
import { mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './scratch.ts';

export interface Mail {
  subject?: string;
  from?: string;
  to?: string;
  date?: string;
  /** Without angle brackets, as are `references`. */
  id?: string;
  references?: string[];
  /** Further header lines. */
  headers?: string[];
  body?: string;
  /** The whole message, in place of all the above. */
  raw?: string | Uint8Array;
  seen?: boolean;
  flagged?: boolean;
}

/** The nth message is dated n hours after the start of 2024 unless it says otherwise. */
export function messageText(mail: Mail, n = 0) {
  const headers = [
    `From: ${mail.from ?? 'Ann Example <ann@example.org>'}`,
    `To: ${mail.to ?? 'Bo Reader <bo@example.org>'}`,
    `Subject: ${mail.subject ?? `Message ${n + 1}`}`,
    `Date: ${mail.date ?? new Date(Date.UTC(2024, 0, 1, n)).toUTCString().replace('GMT', '+0000')}`,
    `Message-ID: <${mail.id ?? `m${n}@example.org`}>`,
    ...(mail.references ? [`References: ${mail.references.map((id) => `<${id}>`).join(' ')}`] : []),
    ...(mail.headers ?? []),
  ];
  return `${headers.join('\n')}\n\n${mail.body ?? 'Hello.\n'}`;
}

/** Unseen, unflagged mail goes in `new`, the rest in `cur`. */
function pathOf(folder: string, mail: Mail, n: number) {
  const flags = `${mail.flagged ? 'F' : ''}${mail.seen ? 'S' : ''}`;
  const name = `${1704067200 + n}.m${n}.test`;
  return join(folder, flags ? `cur/${name}:2,${flags}` : `new/${name}`);
}

export function deliver(folder: string, mail: Mail, n: number) {
  writeFileSync(pathOf(folder, mail, n), mail.raw ?? messageText(mail, n));
}

export function maildir(...mails: Mail[]) {
  const folder = join(scratch(), 'inbox');
  for (const part of ['cur', 'new', 'tmp']) mkdirSync(join(folder, part), { recursive: true });
  // A Maildir's own order is by inode, and file systems reuse inodes in any order.
  const blanks = mails.map((_, n) => {
    const path = join(folder, 'tmp', String(n));
    writeFileSync(path, '');
    return { path, inode: statSync(path).ino };
  });
  for (const [n, { path }] of blanks.toSorted((one, other) => one.inode - other.inode).entries()) {
    renameSync(path, pathOf(folder, mails[n], n));
    deliver(folder, mails[n], n);
  }
  return folder;
}

export function mboxEntry(mail: Mail, n: number) {
  const status = `${mail.seen ? 'Status: RO\n' : ''}${mail.flagged ? 'X-Status: F\n' : ''}`;
  return `From ann@example.org Mon Jan  1 00:00:00 2024\n${status}${mail.raw ?? messageText(mail, n)}\n`;
}

export function mbox(...mails: Mail[]) {
  return join(scratch({ inbox: mails.map(mboxEntry).join('') }), 'inbox');
}
