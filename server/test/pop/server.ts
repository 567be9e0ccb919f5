// Dovecot for one test file, and accounts on it.
import { chownSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';
import { startDovecot } from '../../../test-fixtures/servers/dovecot.js';
import { startProxy } from '../../../test-fixtures/servers/proxy.js';
import { type Mail, messageText } from '../support/mail.ts';

const filesIn = (maildir: string) =>
  ['new', 'cur'].flatMap((part) => readdirSync(join(maildir, part)).map((name) => join(maildir, part, name)));

const subjectOf = (file: string) => /^Subject: (.*)/m.exec(readFileSync(file, 'latin1'))?.[1];

export const subjectsIn = (maildir: string) => filesIn(maildir).map(subjectOf).toSorted();

export const textsIn = (maildir: string) => filesIn(maildir).map((file) => readFileSync(file, 'latin1'));

/** The result makes an account that holds some mail, each given whole or by its subject. */
export async function popServer(options = {}) {
  const dovecot = await startDovecot(options);
  afterAll(() => dovecot.close());
  return (...mails: (Mail | string)[]) => {
    const { user, maildir, url, muttrc } = dovecot.account();
    const { uid, gid } = statSync(dirname(dirname(maildir)));
    for (const part of ['..', '', 'cur', 'new', 'tmp']) {
      mkdirSync(join(maildir, part), { recursive: true });
      chownSync(join(maildir, part), uid, gid);
    }
    let count = 0;
    function add(mail: Mail | string) {
      const text = mail.raw ?? messageText(typeof mail === 'string' ? { subject: mail } : mail, count);
      writeFileSync(join(maildir, 'new', `${1704067200 + count++}.test`), text, 'latin1');
    }
    mails.forEach(add);
    return {
      user,
      muttrc,
      dovecot,
      add,
      url: (scheme = 'pop') => url('', { scheme }),
      subjects: () => subjectsIn(maildir),
      texts: () => textsIn(maildir),
      /** As another client would. */
      remove: (subject: string) => rmSync(filesIn(maildir).find((file) => subjectOf(file) === subject)),
      /** A link without TLS, so that its steps can be read. */
      async proxied() {
        const proxy = await startProxy(dovecot.ports.pop3);
        onTestFinished(() => proxy.close());
        const sent = () =>
          proxy.steps.flatMap(({ from, text }) => (from === 'client' ? text.trim().split('\r\n') : []));
        return { proxy, sent, url: url('', { scheme: 'pop', port: proxy.port }), muttrc: muttrc + proxy.muttrc };
      },
    };
  };
}
