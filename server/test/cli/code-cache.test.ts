import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { CachedBundle } from '../../src/system/code-cache.ts';

async function savedBundle() {
  const home = mkdtempSync(join(tmpdir(), 'lurcher-code-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  const [path, folder] = [join(home, 'engine.scripts'), join(home, 'code')];
  const install = (answer: number) => {
    const script = `[(function(require,url,exported){exported([${answer}])})]`;
    rmSync(path, { force: true });
    writeFileSync(path, `${JSON.stringify({ mark: crc32(script), extents: { 0: [0, script.length] } })}\n${script}`);
    utimesSync(path, 1e9, 1e9);
    return new CachedBundle(path, folder, 'editor', require);
  };
  const run = (answer: number) => {
    const bundle = install(answer);
    return { exports: bundle.require('0:0'), isCached: bundle.isCached, save: () => bundle.save() };
  };
  await run(1).save();
  return { install, run, path, folder };
}

test('bytecode serves the same source, and no other of the same length', async () => {
  const { run } = await savedBundle();
  expect(run(1)).toMatchObject({ isCached: true, exports: [1] });
  expect(run(2)).toMatchObject({ isCached: false, exports: [2] });
});

test('damaged bytecode is not run', async () => {
  const { run, folder } = await savedBundle();
  const file = join(folder, readdirSync(folder)[0] ?? '');
  writeFileSync(file, readFileSync(file).fill(7, 100, 120));
  expect(run(1)).toMatchObject({ isCached: false, exports: [1] });
});

test('a cache that is no pack at all is passed over, and replaced', async () => {
  const { run, folder } = await savedBundle();
  writeFileSync(join(folder, readdirSync(folder)[0] ?? ''), 'rubbish');
  const first = run(1);
  expect(first).toMatchObject({ isCached: false, exports: [1] });
  await first.save();
  expect(run(1).isCached).toBe(true);
});

test('bytecode is saved by the first three runs, and then left alone', async () => {
  const { install } = await savedBundle();
  for (const isYoung of [true, true, false]) {
    const bundle = install(1);
    bundle.require('0:0');
    expect(bundle.isYoung).toBe(isYoung);
    await bundle.save();
  }
});

test('a script runs once', async () => {
  const bundle = (await savedBundle()).install(1);
  expect(bundle.require('0:0')).toBe(bundle.require('0:0'));
});

test('a running engine keeps its own scripts through an upgrade', async () => {
  const { install } = await savedBundle();
  const running = install(1);
  install(2);
  expect(running.require('0:0')).toEqual([1]);
});

test('a script that was overwritten in place is refused', async () => {
  const { install, path } = await savedBundle();
  const running = install(1);
  writeFileSync(path, readFileSync(path, 'utf8').replace('([1])', '([2])'));
  expect(() => running.require('0:0')).toThrow(`${path} is damaged, or has changed since the start`);
});

test('the bytecode of old versions does not pile up', async () => {
  const { run, folder } = await savedBundle();
  for (let version = 2; version < 10; version++) await run(version).save();
  expect(readdirSync(folder)).toHaveLength(6);
});
