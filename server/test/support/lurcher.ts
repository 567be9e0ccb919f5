// Runs the built engine, as users do. `npm run build` makes it; LURCHER_BIN names another.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const lurcherBin = process.env.LURCHER_BIN ?? fileURLToPath(new URL('../../dist/lurcher.js', import.meta.url));

export function lurcher(args: string[], options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [lurcherBin, ...args], {
    encoding: 'utf8',
    ...options,
  });
  return { status, stdout, stderr };
}
