// Installs and builds: for `npm start`, `npm test`, and npm's own `prepare` step. It imports no package, because it runs
// before any is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, statSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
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

const installed = 'node_modules/.package-lock.json';
const isStale = () => !existsSync(installed) || statSync(installed).mtimeMs < statSync('package-lock.json').mtimeMs;

export function installAndBuild(needsInstall = isStale()) {
  if (needsInstall) {
    // A global install from git passes its own settings on to this step.
    runOrExit('npm', ['ci', '--no-audit', '--no-fund', '--ignore-scripts', '--global=false', '--include=dev']);
  }
  runOrExit('npm', ['run', '--silent', 'build']);
}

/**
 * For `npm install -g git+URL`, npm runs this step twice in a clone that it then removes. Before the first it links the
 * global package to that clone, and would unpack the result through the link. So the second puts the folder back.
 */
function undoLinkToClone() {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isFirst } = process.env;
  if (isGlobal !== 'true' || !prefix || isFirst || !basename(process.cwd()).startsWith('git-clone')) return;
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'lurcher');
  if (!existsSync(place) || realpathSync(place) !== realpathSync('.')) return;
  unlinkSync(place);
  mkdirSync(place);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  // npm has just installed the packages, unless it is installing Lurcher itself globally.
  installAndBuild(!existsSync('node_modules/esbuild'));
  undoLinkToClone();
}
