import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { maildir } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';

/** What real mutt's pager shows of a message, with its verdicts. `script` gives it the terminal that it insists on. */
export async function shownByMutt(raw: string, muttrc: string, environment = {}) {
  const folder = scratch();
  const settings = `set folder=~ sleep_time=0 pager="cat %s >${folder}/shown"; unset wait_key prompt_after`;
  writeFileSync(join(folder, 'muttrc'), `${settings}\n${muttrc}\npush '<display-message><exit>y'\n`);
  const env = { ...process.env, TERM: 'vt100', ...environment };
  const command = `mutt -n -F ${folder}/muttrc -f ${maildir({ raw })}`;
  await promisify(execFile)('script', ['-qec', command, '/dev/null'], { env, timeout: 20_000 });
  return readFileSync(join(folder, 'shown'), 'utf8');
}
