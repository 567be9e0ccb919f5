import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CachedBundle } from '../../src/system/code-cache.ts';

async function savedBundle() {
  const home = mkdtempSync(join(tmpdir(), 'lurcher-code-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  const [path, folder] = [join(home, 'engine.js'), join(home, 'code')];
  const load = (answer: number) => {
    writeFileSync(path, `(function(){return ${answer}})`);
    return new CachedBundle(path, folder);
  };
  const first = load(1);
  first.run();
  await first.save();
  return { load, folder };
}

test('bytecode serves the same source, and no other of the same length', async () => {
  const { load } = await savedBundle();
  expect([load(1).isCached, load(1).run()]).toEqual([true, 1]);
  expect([load(2).isCached, load(2).run()]).toEqual([false, 2]);
});

test('damaged bytecode is not run', async () => {
  const { load, folder } = await savedBundle();
  const file = join(folder, readdirSync(folder)[0] ?? '');
  writeFileSync(file, readFileSync(file).fill(7, 100, 120));
  expect([load(1).isCached, load(1).run()]).toEqual([false, 1]);
});

test('the bytecode of old versions does not pile up', async () => {
  const { load, folder } = await savedBundle();
  for (let version = 2; version < 8; version++) await load(version).save();
  expect(readdirSync(folder)).toHaveLength(4);
});
