// What `npm start` and `npm test` share. It imports no package, because it runs before any is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

/** Runs a program in the checkout with its output shown, and says whether it succeeded. */
export function run(program, args, options = {}) {
  const shell = process.platform === 'win32' && ['npm', 'npx'].includes(program);
  return spawnSync(program, args, { stdio: 'inherit', shell, ...options }).status === 0;
}

export function runOrExit(program, args) {
  if (run(program, args)) return;
  console.error(`Failed: ${program} ${args.join(' ')}`);
  process.exit(1);
}

export function installAndBuild() {
  const installed = 'node_modules/.package-lock.json';
  if (!existsSync(installed) || statSync(installed).mtimeMs < statSync('package-lock.json').mtimeMs) {
    runOrExit('npm', ['ci', '--no-audit', '--no-fund']);
  }
  runOrExit('npm', ['run', '--silent', 'build']);
}
