// The search index: the time and space to build it, and the time for a rare word in a running engine.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sought } from './archive.js';
import { withOpenMaildir } from './engine.js';
import { median } from './timing.js';

const count = Number(process.env.BENCH_MESSAGES ?? 100_000);

export async function run(setting) {
  await withOpenMaildir(setting, { count, readOnly: true }, async ({ client, shown }) => {
    const timed = async (input) => {
      const start = performance.now();
      await client.sendRequest('lurcher/input', input);
      return performance.now() - start;
    };
    const limit = (pattern) => timed({ command: `push "<limit>${pattern}<enter>"` });
    const plain = await limit(`~b ${sought.rare}`);
    const found = shown();
    const building = await timed({ command: 'set lurcher_search_index; exec build-search-index' });
    const times = [];
    for (let round = 0; round < 11; round++) {
      await limit('all');
      times.push(await limit(`~b ${sought.rare}`));
      if (shown() !== found) throw new Error(`The index found ${shown()} messages, and the plain search ${found}.`);
    }
    const files = readdirSync(setting.home, { recursive: true }).filter((name) => /lurcher.search.\w+$/.test(name));
    const megabytes = files.reduce((sum, name) => sum + statSync(join(setting.home, name)).size, 0) / 1e6;
    console.log(`  Indexing ${count} messages: ${(building / 1000).toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
    console.log(
      `  A word in ${found} of them: ${median(times).toFixed(0)} ms; ${(median(times) / plain).toFixed(3)} of the ${plain.toFixed(0)} ms without it`,
    );
  });
}
