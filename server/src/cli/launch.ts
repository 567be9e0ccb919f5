#!/usr/bin/env node
// The program's entry. It starts the bundle beside it, without compiling it again where it can.
import { join } from 'node:path';
import { CachedBundle } from '../system/code-cache.ts';
import { cacheFolder } from '../system/folders.ts';

/** Once the start is over, and again for an engine that was first asked for mail later. */
const SAVE_AFTER_MILLISECONDS = [3000, 60_000];

const bundle = new CachedBundle(join(__dirname, 'engine.js'), join(cacheFolder(), 'code'));
if (process.argv.includes('--stdio')) {
  for (const delay of SAVE_AFTER_MILLISECONDS) setTimeout(() => void bundle.save(), delay).unref();
}
bundle.run();
