// `lurcher demo`: sample mail in whichever editor is at hand.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createDemo } from '../session/demo.ts';
import { cacheFolder } from '../system/folders.ts';
import { UserError } from '../system/user-error.ts';
import { UsageError } from './arguments.ts';
import { print } from './print.ts';

/** The engine runs from `server/dist` of the package. */
const inPackage = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** On Windows `code` is a batch file, which only a shell can run. */
function run(program: string, args: string[], options: { quiet?: boolean; env?: NodeJS.ProcessEnv } = {}) {
  const shell = process.platform === 'win32' && program === 'code';
  const stdio = options.quiet ? 'pipe' : 'inherit';
  return spawnSync(program, shell ? args.map((arg) => `"${arg}"`) : args, {
    shell,
    stdio,
    env: options.env,
    encoding: 'utf8',
  });
}

function hasNeovim(): boolean {
  const [, major, minor] = /NVIM v(\d+)\.(\d+)/.exec(run('nvim', ['--version'], { quiet: true }).stdout ?? '') ?? [];
  return Number(major) > 0 || Number(minor) >= 10;
}

const hasCode = () => run('code', ['--version'], { quiet: true }).status === 0;

function openInNeovim(): number {
  const env = { ...process.env, LURCHER_PLUGIN: inPackage('neovim-plugin') };
  // The user's own start-up may reset the runtime path, so the plugin loads after it.
  const load = 'lua vim.opt.runtimepath:prepend(vim.env.LURCHER_PLUGIN)';
  return run('nvim', ['-c', load, '-c', 'runtime plugin/lurcher.lua', '-c', 'Lurcher demo'], { env }).status ?? 1;
}

/** A profile of its own leaves the user's VS Code as it is. */
function openInCode(): number {
  const extension = inPackage('extension-vscode/lurcher.vsix');
  if (!existsSync(extension)) throw new UserError(`${extension} is missing; \`npm run build\` makes it.`);
  const profile = join(cacheFolder(), 'demo-vscode');
  const folders = ['--user-data-dir', join(profile, 'data'), '--extensions-dir', join(profile, 'extensions')];
  const { status } = run('code', [...folders, '--install-extension', extension, '--force']);
  if (status !== 0) throw new UserError(`VS Code could not install ${extension}.`);
  return run('code', [...folders, '--new-window'], { env: { ...process.env, LURCHER_DEMO: '1' } }).status ?? 1;
}

async function printIndex(): Promise<number> {
  const config = await createDemo();
  const status = await print({ config, width: String(Math.min(process.stdout.columns || 100, 120)) });
  await rm(dirname(config), { recursive: true });
  console.log(`
That is the demo's index. To read it with mutt's keys, install Neovim 0.10 or later or VS Code, and run
this in a terminal:

  lurcher demo nvim      (in a checkout: npm start -- nvim)
  lurcher demo code      (in a checkout: npm start -- code)

To print your own mail:  lurcher print -f ~/Maildir`);
  return status;
}

export async function demo([editor, ...rest]: string[]): Promise<number> {
  if (rest.length > 0 || (editor !== undefined && editor !== 'nvim' && editor !== 'code')) {
    throw new UsageError(`demo takes nvim or code, not "${[editor, ...rest].join(' ')}"`);
  }
  if (editor === 'nvim' && !hasNeovim()) throw new UserError('Neovim 0.10 or later (`nvim`) is not on the PATH.');
  if (editor === 'code' && !hasCode()) throw new UserError('VS Code (`code`) is not on the PATH.');
  const isInteractive = process.stdin.isTTY && process.stdout.isTTY;
  if (editor === 'nvim' || (!editor && isInteractive && hasNeovim())) return openInNeovim();
  if (editor === 'code' || (isInteractive && hasCode())) return openInCode();
  return printIndex();
}
