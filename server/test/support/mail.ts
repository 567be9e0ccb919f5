// Small messages and mailboxes for tests.
import { mkdirSync, writeFileSync } from 'node:fs';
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
export function deliver(folder: string, mail: Mail, n: number) {
  const flags = `${mail.flagged ? 'F' : ''}${mail.seen ? 'S' : ''}`;
  const name = `${1704067200 + n}.m${n}.test`;
  writeFileSync(join(folder, flags ? `cur/${name}:2,${flags}` : `new/${name}`), mail.raw ?? messageText(mail, n));
}

export function maildir(...mails: Mail[]) {
  const folder = join(scratch(), 'inbox');
  for (const part of ['cur', 'new', 'tmp']) mkdirSync(join(folder, part), { recursive: true });
  mails.forEach((mail, n) => deliver(folder, mail, n));
  return folder;
}

export function mboxEntry(mail: Mail, n: number) {
  const status = `${mail.seen ? 'Status: RO\n' : ''}${mail.flagged ? 'X-Status: F\n' : ''}`;
  return `From ann@example.org Mon Jan  1 00:00:00 2024\n${status}${mail.raw ?? messageText(mail, n)}\n`;
}

export function mbox(...mails: Mail[]) {
  return join(scratch({ inbox: mails.map(mboxEntry).join('') }), 'inbox');
}
