// Opening and limiting large local mailboxes, beside mutt and NeoMutt.
import { deepEqual } from 'node:assert/strict';
import { readdirSync, renameSync, rmSync, statSync, truncateSync } from 'node:fs';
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
 * Each round has a plain opening, a change, a timed opening, and the change undone. The last must show what a fresh
 * scan does.
 */
async function afterChange(setting, mailbox, change, undo) {
  const pairs = [];
  for (let round = 0; round < rounds; round++) {
    const plain = runLurcher(setting, mailbox);
    change();
    try {
      await sleep(SETTLING_MILLISECONDS);
      pairs.push([runLurcher(setting, mailbox), plain]);
      if (round < rounds - 1) continue;
      const shown = () => [runLurcher(setting, mailbox), runLurcher(setting, mailbox, { keys: '<last-entry>' })];
      const [first, last] = shown().map(({ stdout }) => stdout);
      forgetMail(setting.home);
      deepEqual([pairs.at(-1)[0].stdout, first, last], [first, ...shown().map(({ stdout }) => stdout)]);
    } finally {
      undo();
      await sleep(SETTLING_MILLISECONDS);
      runLurcher(setting, mailbox);
    }
  }
  const [changed, plain] = [0, 1].map((side) => middleOf(pairs.map((pair) => pair[side])));
  return { changed, plain };
}

function changedMaildir(setting, maildir) {
  const at = (...names) => join(maildir, ...names);
  const names = readdirSync(at('cur')).filter((_, n) => n % Math.ceil(count / CHANGES) === 0);
  const flagged = (name) => name.replace(':2,', ':2,F');
  const change = () => {
    addToMaildir(maildir, archive(CHANGES, { first: count }), 'new');
    for (const name of names) renameSync(at('cur', name), at('cur', flagged(name)));
  };
  return afterChange(setting, maildir, change, () => {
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
  function compare(title, mailbox, { isFirst = false, theirRounds = rounds, ...options } = {}) {
    const [ours, theirs] = [[], rivals.map(() => [])];
    for (let round = 0; round < rounds; round++) {
      if (isFirst) forgetMail(home);
      // mutt sets an mbox's times, after which nobody can tell that it is unchanged without reading it.
      else if (mailbox === mbox) runLurcher(setting, mailbox);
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
  const renamed = await changedMaildir(setting, maildir);
  report(`Reopen after ${CHANGES} deliveries and ${CHANGES} flag changes`, renamed.changed, [
    ['a plain one', renamed.plain],
    ...reopened,
  ]);

  runLurcher(setting, mbox);
  compare('First open of an mbox', mbox, { isFirst: true });
  const uncached = compare('Reopen', mbox);
  const append = () => addToMbox(mbox, archive(CHANGES, { first: count }));
  const grown = await afterChange(setting, mbox, append, () => truncateSync(mbox, size));
  report(`Reopen after ${CHANGES} deliveries`, grown.changed, [['a plain one', grown.plain], ...uncached]);
}
