import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Flag } from '../../src/stores/flags.ts';
import { editSequences, parseSequences, sequenceNames } from '../../src/stores/mh/sequences.ts';
import { configure } from '../support/config.ts';
import { scratch } from '../support/scratch.ts';
import { letter } from './kinds.ts';
import { opened } from './opened.ts';

const folder = (sequences: string) =>
  scratch({
    '.mh_sequences': sequences,
    1: letter('a'),
    2: letter('b'),
    10: letter('c'),
    ',11': letter('gone'),
    '12/1': '',
    notes: '',
  });
const sequencesIn = (path: string) => readFileSync(join(path, '.mh_sequences'), 'utf8');

test('messages come in the order of their numbers, with flags from folded and huge sequences', async () => {
  const mail = await opened(folder('unseen: 2-2000000000\nflagged: 1\n 10 junk\r\nreplied: 9-1\n'));
  expect(mail.subjects()).toEqual(['a', 'b', 'c']);
  expect(mail.flags()).toEqual({ a: Flag.Seen | Flag.Flagged, b: 0, c: Flag.Flagged });
});

test('a sync uses the $mh_seq names, keeps other sequences, and puts a comma before what it purges', async () => {
  const path = folder('cur: 2\nmine:  10\ntodo: 1-2\nnew: 1-2 10\n');
  const { mailbox, set } = await opened(path, 'set mh_seq_unseen=new mh_seq_flagged=star mh_seq_replied=done');
  set('a', Flag.Seen | Flag.Flagged | Flag.Replied);
  set('b', Flag.Deleted);
  await mailbox.sync({ purge: true });
  expect(sequencesIn(path)).toBe('cur: 2\nmine:  10\ntodo: 1\nnew: 10\nstar: 1\ndone: 1\n');
  expect(readdirSync(path).sort()).toEqual([',11', ',2', '.mh_sequences', '1', '10', '12', 'notes']);
});

test('$mh_purge removes the file, and a new message takes a number above all others', async () => {
  const path = folder('flagged: 13\n');
  const { mailbox, set } = await opened(path, 'set mh_purge');
  set('b', Flag.Deleted);
  await mailbox.sync({ purge: true });
  await mailbox.append([{ bytes: Buffer.from(letter('d')), flags: 0 }]);
  expect(readdirSync(path).sort()).toEqual([',11', '.mh_sequences', '1', '10', '12', '13', 'notes']);
  expect(sequencesIn(path)).toBe('unseen: 13\n');
});

test('when another program packs the folder, a purge follows its message to the new number', async () => {
  const path = folder('');
  const { mailbox, set, subjects } = await opened(path, 'set mh_purge');
  set('b', Flag.Deleted);
  rmSync(join(path, '1'));
  renameSync(join(path, '2'), join(path, '1'));
  renameSync(join(path, '10'), join(path, '2'));
  writeFileSync(join(path, '3'), letter('d'));
  await mailbox.sync({ purge: true });
  expect(subjects()).toEqual(['c', 'd']);
});

test('editing sequences changes the flags of just those messages', async () => {
  const names = sequenceNames(await configure());
  const number = fc.integer({ min: 1, max: 20 });
  const ranges = fc.array(fc.tuple(number, number)).map((list) => list.map((range) => range.join('-')).join(' '));
  const flags = fc.constantFrom<Flag>(0, Flag.Seen, Flag.Flagged, Flag.Seen | Flag.Replied);
  const property = fc.property(ranges, ranges, fc.array(fc.tuple(number, flags)), (unseen, flagged, list) => {
    const text = `unseen: ${unseen}\nflagged: ${flagged}`;
    const edits = new Map(list);
    const [before, after] = [parseSequences(text, names), parseSequences(editSequences(text, names, edits), names)];
    for (let each = 1; each <= 21; each++) expect(after(each)).toBe(edits.get(each) ?? before(each));
  });
  fc.assert(property, { seed: 4 });
});
