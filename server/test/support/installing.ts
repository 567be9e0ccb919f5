// Installing as a user does, outside the checkout, by the very lines that the docs give.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratch } from './scratch.ts';

export const checkout = fileURLToPath(new URL('../../..', import.meta.url));

/** The first block of code under a heading. */
export function documented(page: string, heading: string): string {
  const [, after] = readFileSync(join(checkout, 'docs', page), 'utf8').split(`# ${heading}\n`);
  return /```\w*\n(.*?)```/s.exec(after)[1];
}

/** `npm test` leaves its own settings in the environment. */
export const usersEnvironment = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?:package|lifecycle|config_(?:local_)?prefix)/.test(name)),
  );

export const npm = (words: string[], cwd: string) =>
  execFileSync('npm', [...words, '--no-audit', '--no-fund'], {
    cwd,
    env: usersEnvironment(),
    encoding: 'utf8',
    stdio: 'pipe',
  });

/** Answers with the folder that has `lurcher` in it. */
export function installGlobally(...words: string[]): string {
  const prefix = scratch();
  npm(['install', '--global', '--prefix', prefix, ...words], prefix);
  return join(prefix, 'bin');
}

/** Packs what is built, and installs that. */
export function installTarball(): string {
  const folder = scratch();
  const name = npm(['pack', '--ignore-scripts', '--pack-destination', folder], checkout).trim().split('\n').at(-1);
  return installGlobally('--offline', join(folder, name));
}
