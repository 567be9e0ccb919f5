#!/usr/bin/env node
// Counts the index rows on which `lurcher print` and a real mutt agree. It works on copies of the mailboxes.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const usage = `Usage: compare-with-mutt.js --mutt-screen COMMAND [OPTIONS] MAILBOX...
A MAILBOX is an mbox, a Maildir, or a folder of message files, which is compared in both formats.
  --mutt-screen COMMAND  takes the options of \`lurcher print\` and prints what mutt shows
  --lurcher FILE         the built engine (server/dist/lurcher.js)
  --set SETTINGS         compare under these settings, as in "sort=threads narrow_tree"; may be repeated
  --keys SEQUENCE        keys to feed to both first, as in "<limit>~N<enter>"; may be repeated
  --muttrc FILE          commands for both to run before the settings
  --files REGEX          which files of a folder are messages (all that start with a header)
  --show N               print the first N rows that only one side has (0)
  --at-least PERCENT     fail below this agreement (99)`;

const { values: options, positionals: mailboxes } = parseArgs({
  allowPositionals: true,
  options: {
    'mutt-screen': { type: 'string' },
    lurcher: { type: 'string', default: fileURLToPath(new URL('../dist/lurcher.js', import.meta.url)) },
    set: {
      type: 'string',
      multiple: true,
      default: ['sort=threads', 'sort=threads sort_aux=reverse-last-date', 'sort=reverse-threads', 'sort=date'],
    },
    keys: { type: 'string', multiple: true, default: [''] },
    muttrc: { type: 'string' },
    files: { type: 'string', default: '' },
    show: { type: 'string', default: '0' },
    'at-least': { type: 'string', default: '99' },
  },
});

/** The messages under a folder, as Latin-1 so that every byte survives. */
function messagesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => new RegExp(options.files).test(path) && statSync(path).isFile())
    .sort()
    .map((path) => readFileSync(path, 'latin1'))
    .filter((text) => /^(?:From |[\w-]+:)/.test(text));
}

function splitFromLine(text) {
  const [fromLine] = /^From .*\n/.exec(text) ?? [];
  return [fromLine ?? 'From nobody Thu Jan  1 00:00:00 2004\n', text.slice(fromLine?.length)];
}

function writeMbox(path, messages) {
  const entries = messages.map(splitFromLine).map(([fromLine, text]) => {
    return `${fromLine}${text.replace(/^From /gm, '>From ')}${text.endsWith('\n') ? '' : '\n'}\n`;
  });
  writeFileSync(path, entries.join(''), 'latin1');
}

function writeMaildir(path, messages) {
  for (const part of ['cur', 'new', 'tmp']) mkdirSync(join(path, part), { recursive: true });
  messages.forEach((text, n) =>
    writeFileSync(join(path, 'cur', `${1e9 + n}.copy:2,S`), splitFromLine(text)[1], 'latin1'),
  );
}

/** Pairs of a name for the report and a path inside `work`. */
function copiesOf(mailbox, work) {
  const copy = join(mkdtempSync(join(work, 'copy-')), 'mail');
  if (statSync(mailbox).isFile() || existsSync(join(mailbox, 'cur'))) {
    cpSync(mailbox, copy, { recursive: true });
    return [[mailbox, copy]];
  }
  const messages = messagesIn(mailbox);
  writeMbox(`${copy}.mbox`, messages);
  writeMaildir(copy, messages);
  return [
    [`${mailbox} as mbox`, `${copy}.mbox`],
    [`${mailbox} as Maildir`, copy],
  ];
}

function rowsFrom(command, args, work) {
  const env = { ...process.env, XDG_CACHE_HOME: join(work, 'cache'), XDG_STATE_HOME: join(work, 'state') };
  const screen = execFileSync(command, args, { encoding: 'utf8', env, maxBuffer: 2 ** 30 });
  return screen
    .trimEnd()
    .split('\n')
    .map((row) => row.trimEnd().normalize());
}

/** Pairs of row numbers for the longest run of rows that both lists have in the same order (Hunt and Szymanski). */
function commonRows(ours, theirs) {
  const places = new Map();
  theirs.forEach((row, place) => places.set(row, [place, ...(places.get(row) ?? [])]));
  const ends = [];
  ours.forEach((row, our) => {
    for (const their of places.get(row) ?? []) {
      const length = ends.findLastIndex((end) => end.their < their) + 1;
      ends[length] = { our, their, before: ends[length - 1] };
    }
  });
  const pairs = [];
  for (let end = ends.at(-1); end; end = end.before) pairs.push(end);
  return pairs;
}

function showOthers(label, rows, common) {
  const others = rows.filter((_, place) => !common.has(place));
  for (const row of others.slice(0, Number(options.show))) console.log(`  ${label.padEnd(8)}${row}`);
}

/**
 * Returns the percentage of rows that agree in text and order. One message in another place renumbers every row
 * between, so the leading message number is left out; the rows that agree in that too are counted beside it.
 * Rows in which mutt could not decode a character are not held against us.
 */
function compare(name, path, settings, keys, work) {
  const muttrc = join(work, 'muttrc');
  writeFileSync(muttrc, `${options.muttrc ? readFileSync(options.muttrc, 'utf8') : ''}\nset ${settings}\n`);
  const common = ['--width', '120', '--keys', keys, '-n', '-F', muttrc, '-R', '-f', path];
  const ours = rowsFrom(process.execPath, [options.lurcher, 'print', ...common], work);
  // The spare rows show any messages that only mutt finds.
  const theirs = rowsFrom(options['mutt-screen'], ['--rows', String(ours.length + 50), ...common], work);
  const total = Math.max(ours.length, theirs.length);
  const unnumbered = (rows) => rows.map((row) => row.replace(/^ *\d+ /, ''));
  const pairs = commonRows(unnumbered(ours), unnumbered(theirs));
  const identical = ours.filter((row, place) => row === theirs[place]).length;
  const agreed = new Set(pairs.map(({ their }) => their));
  const garbled = theirs.filter((row, place) => !agreed.has(place) && row.includes('\uFFFD')).length;
  const percent = (100 * pairs.length) / (total - garbled);
  const counts = `${pairs.length} of ${total} agree, ${identical} in place, ${garbled} garbled in mutt`;
  console.log(`${percent.toFixed(2)}%  ${counts}  ${name}  ${settings}  ${keys}`.trimEnd());
  showOthers('mutt', theirs, agreed);
  showOthers('lurcher', ours, new Set(pairs.map(({ our }) => our)));
  return percent;
}

if (!options['mutt-screen'] || mailboxes.length === 0) {
  console.error(usage);
  process.exit(2);
}
const work = mkdtempSync(join(tmpdir(), 'lurcher-compare-'));
try {
  for (const [name, path] of mailboxes.flatMap((mailbox) => copiesOf(mailbox, work))) {
    for (const settings of options.set) {
      for (const keys of options.keys) {
        if (compare(name, path, settings, keys, work) < Number(options['at-least'])) process.exitCode = 1;
      }
    }
  }
} finally {
  rmSync(work, { recursive: true, force: true });
}
