// The ways to install that clone the last commit and build it. `npm test -- install` runs them.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { startEditorIn, versions } from '../../../neovim-plugin/test/editor.ts';
import { checkout, documented, installGlobally, usersEnvironment } from '../support/installing.ts';
import { scratch } from '../support/scratch.ts';

const url = pathToFileURL(checkout).href.replace(/\/$/, '');
const { program } = versions.at(-1);

async function showsTheDemo(home: string) {
  const editor = await startEditorIn(home, program, { plugin: '' });
  editor.type(':Lurcher demo<CR>');
  await editor.sees('Welcome to Lurcher');
}

/** npm keeps the user's own settings and cache, though the home is another. */
function environmentAt(home: string) {
  const own = (name: string) => execFileSync('npm', ['config', 'get', name], { encoding: 'utf8' }).trim();
  return {
    ...usersEnvironment(),
    HOME: home,
    npm_config_userconfig: own('userconfig'),
    npm_config_cache: own('cache'),
  };
}

test('a git URL installs the command with both clients', () => {
  const words = documented('getting-started.md', 'Install')
    .match(/^npm install -g (.*git\+URL)/m)[1]
    .split(' ');
  const lurcher = join(installGlobally(...words.map((word) => word.replace('URL', url))), 'lurcher');
  const answer = (...given: string[]) => execFileSync(lurcher, given, { cwd: scratch(), encoding: 'utf8' }).trim();
  expect(answer('demo')).toContain('Welcome to Lurcher');
  expect(existsSync(join(answer('--print-path', 'nvim'), 'plugin/lurcher.lua'))).toBe(true);
  expect(existsSync(answer('--print-path', 'code'))).toBe(true);
});

test("Neovim's plain packages", async () => {
  const home = scratch();
  const script = documented('neovim.md', 'Plain packages').replace('URL', url);
  execFileSync('sh', ['-ec', script], { env: environmentAt(home), stdio: 'pipe' });
  await showsTheDemo(home);
});

test('vim.pack', async () => {
  const init = documented('neovim.md', 'vim.pack (Neovim 0.12)').replace('URL', url);
  const home = scratch({ '.config/nvim/init.lua': init });
  // With no screen, Neovim takes the default answer to its question.
  execFileSync(program, ['--headless', '+qall'], { env: environmentAt(home), stdio: 'pipe' });
  await showsTheDemo(home);
});
