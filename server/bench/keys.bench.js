// How long the engine takes from a key to its update, in a large Maildir: at rest, and beside scans and searches.
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { addToMaildir, archive, sought } from './archive.js';
import { withOpenMaildir } from './engine.js';

const count = Number(process.env.BENCH_MESSAGES ?? 100_000);
/** Move, flag, open a message and close it. With `%` first, none of it is written. */
const KEYS = ['j', 'j', 'F', '\r', 'q', 'k', 'F'];
/** With fewer, the 99th percentile is a matter of chance. */
const MEASURED_KEYS = 1400;
const PAUSE_MILLISECONDS = 10;

async function timesOfKeys(client, goesOn) {
  const times = [];
  while (goesOn(times.length) || times.length % KEYS.length > 0) {
    const start = performance.now();
    await client.sendRequest('lurcher/input', { keys: [KEYS[times.length % KEYS.length]] });
    times.push(performance.now() - start);
    await sleep(PAUSE_MILLISECONDS);
  }
  return times;
}

function report(title, times) {
  const at = (share) => times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1].toFixed(1);
  console.log(
    `  ${title}: median ${at(0.5)} ms, 99th percentile ${at(0.99)} ms, slowest ${at(1)} ms, of ${times.length} keys`,
  );
}

export async function run(setting) {
  await withOpenMaildir(setting, { count }, async ({ client, mailbox, shown }) => {
    await client.sendRequest('lurcher/input', { keys: ['%'] });
    await timesOfKeys(client, (done) => done < 200);
    report('At rest', await timesOfKeys(client, (done) => done < MEASURED_KEYS));

    let delivered = 0;
    const postman = setInterval(() => addToMaildir(mailbox, archive(1, { first: count + delivered++ }), 'new'), 3000);
    try {
      report('With a delivery every 3 seconds', await timesOfKeys(client, (done) => done < MEASURED_KEYS));
    } finally {
      clearInterval(postman);
      for (const name of readdirSync(join(mailbox, 'new'))) rmSync(join(mailbox, 'new', name));
    }

    const [file] = readdirSync(join(mailbox, 'cur')).slice(-1);
    const names = [file, file.replace(':2,', ':2,F')].map((name) => join(mailbox, 'cur', name));
    let renames = 0;
    const toggle = () => renameSync(names[renames % 2], names[++renames % 2]);
    const other = setInterval(toggle, 500);
    try {
      report('With cur scanned twice a second', await timesOfKeys(client, (done) => done < MEASURED_KEYS));
    } finally {
      clearInterval(other);
      if (renames % 2) toggle();
    }

    const searching = [];
    while (searching.length < MEASURED_KEYS) {
      await client.sendRequest('lurcher/input', { keys: [...'lall\r'] });
      await sleep(1000);
      await client.sendRequest('lurcher/input', { keys: [...`l~b ${sought.body}\r`] });
      searching.push(...(await timesOfKeys(client, (done) => done === 0 || shown() >= count)));
    }
    report('During a search of every body', searching);
  });
}
