// Opening and limiting large local mailboxes, beside mutt and NeoMutt.
import { equal } from 'node:assert/strict';
import { readdirSync, renameSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { addToMaildir, addToMbox, archive, generated, sought } from './archive.js';
import { figures, forgetMail, median, repeated, rivals, rounds, runLurcher, runRival, timed } from './timing.js';

const count = Number(process.env.BENCH_MESSAGES ?? 100_000);
const CHANGES = 100;
/** A folder that has only just changed is listed again at each opening, in case it changes within the same tick. */
const SETTLING_MILLISECONDS = 2500;

function report(title, ours, theirs = []) {
  const ratios = theirs.map(
    ([name, result]) => `${(ours.time / result.time).toFixed(2)} of ${name} (${figures(result)})`,
  );
  console.log(`  ${title}: ${[figures(ours), ...ratios].join('; ')}`);
}

/** Each round has a change, a timed opening, and the change undone. The last must show what a fresh scan does. */
async function afterChange(setting, mailbox, change, undo) {
  const results = [];
  for (let round = 0; round < rounds; round++) {
    change();
    try {
      results.push(runLurcher(setting, mailbox, { keys: '<last-entry>' }));
      if (round < rounds - 1) continue;
      forgetMail(setting.home);
      equal(results.at(-1).stdout, runLurcher(setting, mailbox, { keys: '<last-entry>' }).stdout);
    } finally {
      undo();
      await sleep(SETTLING_MILLISECONDS);
      runLurcher(setting, mailbox);
    }
  }
  return { ...results[0], time: median(results.map(({ time }) => time)) };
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
  const theirs = (mailbox, options, times) =>
    rivals.map((name) => [name, repeated(() => runRival(setting, name, mailbox, options), times)]);
  const ours = (mailbox, options) => repeated(() => runLurcher(setting, mailbox, options));
  const once = (mailbox) => {
    forgetMail(home);
    return runLurcher(setting, mailbox);
  };
  // The first run only warms the disk cache.
  const fresh = (mailbox) => once(mailbox) && repeated(() => once(mailbox));

  runLurcher(setting, small);
  const starts = Array.from({ length: 21 }, () => [
    runLurcher(setting, small),
    timed(home, [process.execPath, '-e', '']),
  ]);
  const [start, empty] = [0, 1].map((side) => median(starts.map((pair) => pair[side].time)));
  console.log(
    `  Start-up to 20 messages: ${Math.round(start)} ms; ${(start / empty).toFixed(2)} of an empty Node process`,
  );

  console.log(`  With ${count} messages; the mbox has ${Math.round(size / 1e6)} MB`);
  report('First open of a Maildir', fresh(maildir), theirs(maildir));
  theirs(maildir, { isCached: true }, 1);
  const cached = theirs(maildir, { isCached: true });
  report('Reopen', ours(maildir), cached);
  const byBody = { keys: `<limit>~b ${sought.body}<enter>`, isCached: true };
  report('Open and limit by ~b', ours(maildir, byBody), theirs(maildir, byBody, 1));
  const byEnvelope = { keys: `<limit>~s ${sought.subject} ~f ${sought.sender}<enter>`, isCached: true };
  report('Open and limit by ~s and ~f', ours(maildir, byEnvelope), theirs(maildir, byEnvelope));
  report(
    `Reopen after ${CHANGES} deliveries and ${CHANGES} flag changes`,
    await changedMaildir(setting, maildir),
    cached,
  );

  const uncached = theirs(mbox);
  report('First open of an mbox', fresh(mbox), uncached);
  report('Reopen', ours(mbox), uncached);
  const append = () => addToMbox(mbox, archive(CHANGES, { first: count }));
  report(
    `Reopen after ${CHANGES} deliveries`,
    await afterChange(setting, mbox, append, () => truncateSync(mbox, size)),
    uncached,
  );
}
