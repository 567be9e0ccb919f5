// Builds the engine and runs each topic in server/bench. Usage: npm run bench [-- TOPIC...]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildEngine } from './build.js';

const bench = new URL('../bench/', import.meta.url);
const topics = readdirSync(bench).flatMap((name) => /^(.*)\.bench\.js$/.exec(name)?.[1] ?? []);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : topics;
const unknown = wanted.find((topic) => !topics.includes(topic));
if (unknown) {
  console.error(`There is no benchmark called "${unknown}"; use ${topics.join(', ')}.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), 'lurcher-bench-'));
try {
  await buildEngine(join(scratch, 'dist'));
  for (const topic of wanted) {
    const { run, isOnRequest } = await import(new URL(`${topic}.bench.js`, bench));
    if (isOnRequest && wanted === topics) continue;
    console.log(`\n${topic}`);
    await run({ bin: join(scratch, 'dist', 'lurcher.js'), home: mkdtempSync(join(scratch, 'home-')) });
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
