// Gives each test file its own home and temporary folder, so no test can see the developer's mail or configuration.
import { mkdirSync, mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';

const inherited = { ...process.env };
const root = mkdtempSync(join(tmpdir(), 'lurcher-test-'));
for (const name of ['HOME', 'TMPDIR']) {
  process.env[name] = join(root, name.toLowerCase());
  mkdirSync(process.env[name]);
}
for (const name of ['MAIL', 'MAILDIR', 'XDG_CONFIG_HOME', 'XDG_CACHE_HOME', 'XDG_STATE_HOME']) delete process.env[name];

afterAll(async () => {
  // The next file may run in this process.
  vi.useRealTimers().unstubAllEnvs();
  for (const name of Object.keys(process.env)) if (!(name in inherited)) delete process.env[name];
  Object.assign(process.env, inherited);
  // An engine that is ending may still write there. What it leaves is no failure of a test.
  await rm(root, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
});
