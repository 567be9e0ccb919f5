#!/usr/bin/env node
// The program's entry. It starts the bundle beside it, without compiling it again where it can.
import { join } from 'node:path';
import { CachedBundle } from '../system/code-cache.ts';
import { cacheFolder } from '../system/folders.ts';

/** Once the start is over, and again for an engine that was first asked for mail later. */
const SAVE_AFTER_MILLISECONDS = [3000, 60_000];
const SHORT_RUN_SECONDS = 2;

const isPrint = process.argv.includes('print');
const bundle = new CachedBundle(
  join(__dirname, 'engine.scripts'),
  join(cacheFolder(), 'code'),
  isPrint ? 'print' : 'editor',
  require,
);
if (process.argv.includes('--stdio')) {
  for (const delay of SAVE_AFTER_MILLISECONDS) setTimeout(() => void bundle.save(), delay).unref();
} else if (isPrint) {
  // A run that failed has compiled too little to be worth keeping, and in a long one V8 drops what it no longer calls.
  const isWorthSaving = (status: number) =>
    status === 0 && (bundle.isYoung || !bundle.isCached) && process.uptime() < SHORT_RUN_SECONDS;
  process.once('beforeExit', (status) => void (isWorthSaving(status) && bundle.save()));
}
bundle.require('0:0');
