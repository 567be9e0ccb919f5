// A sendmail that keeps what it is given.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './scratch.ts';

export function keepingSendmail() {
  const folder = scratch({
    sendmail: 'cd "${0%/*}"; n=$(ls | wc -l); { echo "$*"; cat; } > .new; mv .new $((n + 100))\n',
  });
  return {
    muttrc: `set sendmail="sh ${folder}/sendmail" from=bo@example.org realname=Bo record=""\n`,
    /** Each message so far, with its recipients. */
    sent: () =>
      readdirSync(folder)
        .filter((name) => /^\d+$/.test(name))
        .map((name) => {
          const [, words, text] = /^-- (.*?)\n(.*)$/s.exec(readFileSync(join(folder, name), 'utf8'));
          return { recipients: words.split(' '), text };
        }),
  };
}
