// The built engine on an mbox that is large enough for workers, the kernel's checksum and a file of changes.
import { appendFileSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lurcher } from '../support/lurcher.ts';
import { mbox, mboxEntry } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';

const body = 'Fine lines.\n'.repeat(1000);
const mail = (n: number) => ({ subject: `s${n}`, from: `p${n % 7}@example.org`, body });

test('it shows the same from a scan, from its cache, after damage to that, and after deliveries', () => {
  let count = 3000;
  const path = mbox(...Array.from({ length: count }, (_, n) => mail(n)));
  const home = scratch({ 'without.cjs': 'delete globalThis.WebAssembly;' });
  const cacheIn = (folder: string) => join(home, 'lurcher', folder, readdirSync(join(home, 'lurcher', folder)).join());
  const words = ['print', '-n', '-e', 'set sort=threads sort_aux=mailbox-order index_format="%a %l %s"', '-f', path];
  const expectAll = (more = {}) => {
    const stdout = Array.from({ length: count }, (_, n) => `p${n % 7}@example.org 1000 s${n}\n`).join('');
    const env = { ...process.env, XDG_CACHE_HOME: home, ...more };
    expect(lurcher(words, { env })).toEqual({ status: 0, stdout, stderr: '' });
  };
  expectAll();
  expectAll();
  for (const [folder, share] of [
    ['mailboxes', 0.1],
    ['mailboxes', 0.9],
    ['layouts', 0.5],
  ]) {
    const bytes = readFileSync(cacheIn(folder));
    bytes[Math.floor(bytes.length * share)] ^= 1;
    writeFileSync(cacheIn(folder), bytes);
    expectAll();
    expect(readFileSync(cacheIn(folder)).equals(bytes)).toBe(false);
  }
  const { mtimeMs } = statSync(cacheIn('mailboxes'));
  expectAll({ NODE_OPTIONS: `--require ${JSON.stringify(join(home, 'without.cjs'))}` });
  for (const _ of [1, 2]) {
    appendFileSync(path, mboxEntry(mail(count), count++));
    expectAll();
  }
  expectAll();
  expect(statSync(cacheIn('mailboxes')).mtimeMs).toBe(mtimeMs);
}, 60_000);
