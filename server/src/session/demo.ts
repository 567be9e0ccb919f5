// Sample mail in a scratch folder, so that anyone can try Lurcher without an account.
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const day = 86_400_000;
const dateHeader = /^(Date: )(.+)$/m;
const flagSeparator = process.platform === 'win32' ? ';' : ':';

/** The build puts the messages beside the engine. */
function sampleFolder(): string {
  const built = fileURLToPath(new URL('demo', import.meta.url));
  return existsSync(built) ? built : fileURLToPath(new URL('../../../test-fixtures/demo', import.meta.url));
}

const sentAt = (text: string) => Date.parse(dateHeader.exec(text)?.[2] ?? '');

/** Answers with the demo's configuration file; the rest lies beside it. */
export async function createDemo(): Promise<string> {
  const root = await mkdtemp(join(tmpdir(), 'lurcher-demo-'));
  for (const box of ['inbox', 'archive']) {
    for (const part of ['cur', 'new', 'tmp']) await mkdir(join(root, box, part), { recursive: true });
  }
  const folder = sampleFolder();
  const names = (await readdir(folder)).filter((name) => name.endsWith('.eml')).toSorted();
  const samples = await Promise.all(
    names.map(async (name) => ({ name, text: await readFile(join(folder, name), 'latin1') })),
  );
  // Whole days, so that the newest message is from the last 24 hours and each keeps its time of day.
  const shift = Math.floor((Date.now() - Math.max(...samples.map(({ text }) => sentAt(text)))) / day) * day;
  for (const [number, { name, text }] of samples.entries()) {
    const date = new Date(sentAt(text) + shift);
    const flags = /,([A-Z]+)\.eml$/.exec(name)?.[1];
    const unique = `${date.getTime() / 1000}.${number}.demo`;
    const file = join(root, 'inbox', flags ? `cur/${unique}${flagSeparator}2,${flags}` : `new/${unique}`);
    await writeFile(file, text.replace(dateHeader, `$1${date.toUTCString().replace('GMT', '+0000')}`), 'latin1');
  }
  const settings = [
    `set folder="${root.replaceAll(/[\\"$`]/g, '\\$&')}"`,
    'set spoolfile==inbox from="robin@example.org"',
    'set sort_aux=date sort_thread_groups=last-date',
    'mailboxes =inbox =archive',
  ];
  await writeFile(join(root, 'muttrc'), `${settings.join('\n')}\n`);
  return join(root, 'muttrc');
}
