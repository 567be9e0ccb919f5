// Opening and limiting large local mailboxes, beside mutt and NeoMutt.
import { deepEqual } from 'node:assert/strict';
import { readdirSync, renameSync, rmSync, statSync, truncateSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { addToMaildir, addToMbox, archive, generated, sought } from './archive.js';
import { figures, forgetMail, middleOf, rivals, rounds, runLurcher, runRival, timed } from './timing.js';

const count = Number(process.env.BENCH_MESSAGES ?? 100_000);
const CHANGES = 100;
/** A folder that has only just changed is listed again at each opening, in case it changes within the same tick. */
const SETTLING_MILLISECONDS = 2500;

function report(title, ours, theirs) {
  const ratios = theirs.map(
    ([name, result]) => `${(ours.time / result.time).toFixed(3)} of ${name} (${figures(result)})`,
  );
  console.log(`  ${title}: ${[figures(ours), ...ratios].join('; ')}`);
}

/**
 * Each round times a plain opening, and one after each of the `changes`, which are then undone. The last must show what
 * a fresh scan does. Answers with the medians, the plain one first.
 */
async function afterChanges(setting, mailbox, changes, undo) {
  const times = [[], ...changes.map(() => [])];
  for (let round = 0; round < rounds; round++) {
    times[0].push(runLurcher(setting, mailbox));
    try {
      for (const [n, change] of changes.entries()) {
        change();
        await sleep(SETTLING_MILLISECONDS);
        times[n + 1].push(runLurcher(setting, mailbox));
      }
      if (round < rounds - 1) continue;
      const shown = () => [runLurcher(setting, mailbox), runLurcher(setting, mailbox, { keys: '<last-entry>' })];
      const [first, last] = shown().map(({ stdout }) => stdout);
      forgetMail(setting.home);
      deepEqual([times.at(-1).at(-1).stdout, first, last], [first, ...shown().map(({ stdout }) => stdout)]);
    } finally {
      undo();
      await sleep(SETTLING_MILLISECONDS);
      runLurcher(setting, mailbox);
    }
  }
  return times.map(middleOf);
}

function changedMaildir(setting, maildir) {
  const at = (...names) => join(maildir, ...names);
  const names = readdirSync(at('cur')).filter((_, n) => n % Math.ceil(count / CHANGES) === 0);
  const flagged = (name) => name.replace(':2,', ':2,F');
  const change = () => {
    addToMaildir(maildir, archive(CHANGES, { first: count }), 'new');
    for (const name of names) renameSync(at('cur', name), at('cur', flagged(name)));
  };
  const touch = () => utimesSync(at('cur'), new Date(), new Date());
  return afterChanges(setting, maildir, [touch, change], () => {
    for (const name of readdirSync(at('new'))) rmSync(at('new', name));
    for (const name of names) renameSync(at('cur', flagged(name)), at('cur', name));
  });
}

export async function run(setting) {
  const { home } = setting;
  const [small, maildir, mbox] = [
    generated(home, 'maildir', 20),
    generated(home, 'maildir', count),
    generated(home, 'mbox', count),
  ];
  const { size } = statSync(mbox);
  await sleep(SETTLING_MILLISECONDS);
  const cached = { isCached: true };

  /** The programs take turns, so that a change in the machine's speed meets them all. Answers with the rivals' figures. */
  function compare(title, mailbox, { isFirst = false, isPrimed = false, theirRounds = rounds, ...options } = {}) {
    const [ours, theirs] = [[], rivals.map(() => [])];
    for (let round = 0; round < rounds; round++) {
      if (isFirst) forgetMail(home);
      else if (isPrimed) runLurcher(setting, mailbox);
      ours.push(runLurcher(setting, mailbox, options));
      if (round < theirRounds) rivals.forEach((name, n) => theirs[n].push(runRival(setting, name, mailbox, options)));
    }
    const results = rivals.map((name, n) => [name, middleOf(theirs[n])]);
    report(title, middleOf(ours), results);
    return results;
  }

  // The first runs fill the caches: of the disk, and of Lurcher's code.
  runLurcher(setting, small);
  const starts = Array.from({ length: 41 }, () => [
    runLurcher(setting, small, { isWeighed: false }),
    timed(home, [process.execPath, '-e', '']),
  ]);
  const [start, empty] = [0, 1].map((side) => middleOf(starts.map((pair) => pair[side])).time);
  console.log(
    `  Start-up to 20 messages: ${Math.round(start)} ms; ${(start / empty).toFixed(2)} of an empty Node process`,
  );

  console.log(`  With ${count} messages; the mbox has ${Math.round(size / 1e6)} MB`);
  runLurcher(setting, maildir);
  compare('First open of a Maildir', maildir, { isFirst: true });
  for (const name of rivals) runRival(setting, name, maildir, cached);
  const reopened = compare('Reopen', maildir, cached);
  compare('Open and limit by ~b', maildir, { keys: `<limit>~b ${sought.body}<enter>`, theirRounds: 1, ...cached });
  compare('Open and limit by ~s and ~f', maildir, {
    keys: `<limit>~s ${sought.subject} ~f ${sought.sender}<enter>`,
    ...cached,
  });
  const [plain, listed, renamed] = await changedMaildir(setting, maildir);
  report('Reopen that must list cur, and finds no change', listed, [['a plain one', plain], ...reopened]);
  report(`Reopen after ${CHANGES} deliveries and ${CHANGES} flag changes`, renamed, [
    ['a plain one', plain],
    ['one that lists', listed],
    ...reopened,
  ]);

  runLurcher(setting, mbox);
  compare('First open of an mbox', mbox, { isFirst: true });
  // mutt sets an mbox's times, after which nobody can tell that it is unchanged without reading it.
  compare('Reopen after the others have read it', mbox);
  const uncached = compare('Reopen', mbox, { isPrimed: true });
  const append = () => addToMbox(mbox, archive(CHANGES, { first: count }));
  const [unchanged, grown] = await afterChanges(setting, mbox, [append], () => truncateSync(mbox, size));
  report(`Reopen after ${CHANGES} deliveries`, grown, [['a plain one', unchanged], ...uncached]);
}
