// A large folder for Dovecot, written straight into its Maildir.
import { chownSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const THREAD_LENGTH = 4;
const FIRST_DATE = Date.UTC(2020, 0, 1);
const body = 'The figures for this quarter are attached, with a note on what changed since the last.\n'.repeat(20);

const idOf = (number) => `<message-${number}@example.org>`;
const dateOf = (number) => new Date(FIRST_DATE + number * 600_000);

/** With a `subject`, the message begins a thread. */
export function sampleMessage(number, subject) {
  const place = subject ? 0 : number % THREAD_LENGTH;
  const parents = Array.from({ length: place }, (_, step) => idOf(number - place + step));
  const date = dateOf(number).toUTCString();
  return [
    `Received: from mx${number % 9}.example.org by mail.example.net with ESMTPS; ${date}`,
    `From: Sender ${number % 500} <sender${number % 500}@example.org>`,
    'To: Reader <reader@example.net>',
    `Subject: ${subject ?? `${place ? 'Re: ' : ''}Report ${number - place} on the quarter`}`,
    `Date: ${date}`,
    `Message-ID: ${idOf(number)}`,
    ...(place ? [`In-Reply-To: ${parents.at(-1)}`, `References: ${parents.join(' ')}`] : []),
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=utf-8',
    '',
    body,
  ].join('\n');
}

/** Every message has been read, so that both programs start at the newest. */
export function fillMaildir(maildir, count, newestSubject) {
  const home = dirname(maildir);
  const { uid, gid } = statSync(dirname(home));
  for (const folder of [home, maildir, ...['cur', 'new', 'tmp'].map((part) => join(maildir, part))]) {
    mkdirSync(folder, { recursive: true });
    chownSync(folder, uid, gid);
  }
  for (let number = 0; number < count; number++) {
    const file = join(maildir, 'cur', `${dateOf(number) / 1000}.M${number}.bench:2,S`);
    writeFileSync(file, sampleMessage(number, number === count - 1 ? newestSubject : undefined));
    chownSync(file, uid, gid);
  }
}
