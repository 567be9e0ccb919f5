// A kill and a full disk are played by failing the nth change to a file: for a kill, every later change fails too.
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Flag } from '../../src/stores/flags.ts';
import { stateFolder } from '../../src/system/folders.ts';
import { mbox, mboxEntry } from '../support/mail.ts';
import { opened } from './opened.ts';

const disk = vi.hoisted(() => ({ stepsLeft: Infinity, killed: false }));

vi.mock('node:fs/promises', async (original) => {
  const real = await original<typeof import('node:fs/promises')>();
  const rm: typeof real.rm = async (path, options) => {
    const isDead = disk.killed && disk.stepsLeft < 0 && !String(path).endsWith('.lock');
    if (!isDead) await real.rm(path, options);
  };
  return { ...real, rm };
});

afterEach(() => vi.restoreAllMocks());

/** Runs `work` with a fault at `step`, and returns whether it got that far. A failing write is half done. */
async function failingAt(step: number, killed: boolean, work: () => Promise<unknown>) {
  const sample = await open(import.meta.filename);
  const methods = Object.getPrototypeOf(sample) as Record<string, (...args: unknown[]) => Promise<unknown>>;
  await sample.close();
  for (const name of ['write', 'sync', 'truncate']) {
    const real = methods[name];
    vi.spyOn(methods, name).mockImplementation(async function (this: FileHandle, ...args) {
      const left = --disk.stepsLeft;
      if (left >= 0 || (left < -1 && !killed)) return real?.apply(this, args);
      if (name === 'write' && left === -1) await real?.call(this, args[0], args[1], Number(args[2]) >> 1, args[3]);
      throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
    });
  }
  Object.assign(disk, { stepsLeft: step, killed });
  const outcome = await work().then(() => 'done', String);
  const wasHit = disk.stepsLeft < 0;
  disk.stepsLeft = Infinity;
  vi.restoreAllMocks();
  expect(outcome).toMatch(wasHit ? 'the disk is full' : 'done');
  return wasHit;
}

const mails = ['a', 'b', 'c', 'd'].map((subject) => ({ subject, body: `${subject.repeat(300)}\n` }));
const late = mboxEntry({ subject: 'late' }, 9);

/** A mailbox with changes that wait for a sync, and its text before and after. */
async function edited(shrinks: boolean) {
  const path = mbox(...mails);
  const mail = await opened(path);
  mail.set('b', shrinks ? Flag.Deleted : Flag.Seen);
  // Also waits for the cache to be written, which would otherwise take some of the steps.
  await mail.mailbox.refresh();
  const entries = mails.map(mboxEntry);
  const changed = shrinks ? '' : (entries[1]?.replace('\n\n', '\nStatus: RO\n\n') ?? '');
  return {
    path,
    sync: () => mail.mailbox.sync({ purge: true }),
    texts: [entries.join(''), entries.with(1, changed).join('')],
  };
}

async function textAfterOpening(path: string) {
  await (await opened(path)).mailbox.close();
  return readFileSync(path, 'utf8');
}

test.each([true, false])(
  'a kill at any step loses nothing, nor does a delivery after it (shrinking: %s)',
  async (shrinks) => {
    let step = 0;
    for (let wasHit = true; wasHit; step++) {
      const { path, sync, texts } = await edited(shrinks);
      wasHit = await failingAt(step, true, sync);
      appendFileSync(path, late);
      expect(texts.map((text) => text + late)).toContain(await textAfterOpening(path));
    }
    expect(step).toBeGreaterThan(8);
  },
);

test.each([true, false])('after a full disk at any step, syncing again finishes (shrinking: %s)', async (shrinks) => {
  for (let step = 0, wasHit = true; wasHit; step++) {
    const { path, sync, texts } = await edited(shrinks);
    wasHit = await failingAt(step, false, sync);
    await sync();
    expect(readFileSync(path, 'utf8')).toBe(texts[1]);
  }
});

/** The step at which the mailbox is half overwritten. */
const OVERWRITING = 6;

test('a kill at any step of the recovery itself loses nothing', async () => {
  for (let step = 0; step < 11; step++) {
    const { path, sync, texts } = await edited(true);
    await failingAt(OVERWRITING, true, sync);
    appendFileSync(path, late);
    await failingAt(step, true, sync);
    appendFileSync(path, late);
    expect(await textAfterOpening(path)).toBe(texts[1] + late + late);
  }
});

test('if another program rewrote the half-written mailbox, the saved messages are set aside and named', async () => {
  const { path, sync } = await edited(true);
  await failingAt(OVERWRITING, true, sync);
  expect(readFileSync(path, 'utf8')).toContain('open it in Lurcher to finish');
  writeFileSync(path, late);
  await expect(opened(path)).rejects.toThrow(/are safe in the mailbox .*\.mbox/);
  const folder = join(stateFolder(), 'recovery');
  const saved = readdirSync(folder).find((name) => name.endsWith('.mbox')) ?? '';
  expect((await opened(join(folder, saved))).subjects()).toEqual(['c', 'd']);
  expect(await textAfterOpening(path)).toBe(late);
});
