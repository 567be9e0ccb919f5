// A real Neovim with the real engine, and the ways a test looks at it.
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { type Mail, maildir } from '../../server/test/support/mail.ts';
import { scratch } from '../../server/test/support/scratch.ts';
import { Neovim, neovimPrograms } from '../../test-fixtures/editors/neovim.js';

export const versions = neovimPrograms().map((program: string) => ({
  program,
  version: execFileSync(program, ['--version'], { encoding: 'utf8' }).split('\n')[0],
}));

export function eventually<T>(look: () => T) {
  return expect.poll(look, { timeout: 30_000, interval: 20 });
}

function removeAfterTest(folder: string) {
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 8 }));
}

/** A Maildir of `Message 1`, `Message 2`…, oldest first. */
export function inbox(mails: number | Mail[]) {
  const folder = maildir(...(typeof mails === 'number' ? Array.from({ length: mails }, () => ({})) : mails));
  removeAfterTest(dirname(folder));
  return folder;
}

/** The numbers of the messages that have a Maildir flag on disk. */
export function withFlag(folder: string, flag: string) {
  return ['cur', 'new']
    .flatMap((part) => readdirSync(join(folder, part)))
    .filter((name) => name.split(':2,')[1]?.includes(flag))
    .map((name) => Number(/\.m(\d+)\./.exec(name)?.[1]) + 1)
    .sort((a, b) => a - b);
}

export function startEditor(program: string, muttrc = '', options: { plugin?: string; env?: object } = {}) {
  const home = scratch({ '.muttrc': `set sort=date index_format="%Z <%s>" status_format="%m messages"\n${muttrc}\n` });
  removeAfterTest(home);
  return startEditorIn(home, program, options);
}

export async function startEditorIn(home: string, program: string, options: { plugin?: string; env?: object } = {}) {
  const neovim = await Neovim.start(program, { home, ...options });
  onTestFinished(() => neovim.stop());
  return {
    neovim,
    home,
    type: (keys: string) => neovim.type(keys),
    sees: (text: string) => eventually(() => neovim.text()).toContain(text),
    stopsSeeing: (text: string) => eventually(() => neovim.text()).not.toContain(text),
    isOn: (text: string) => eventually(() => neovim.call('nvim_get_current_line')).toContain(text),
    has: (expression: string, value: unknown) => eventually(() => neovim.lua(`return ${expression}`)).toEqual(value),
    async quit(keys = '') {
      neovim.type(`${keys}:qa<CR>`);
      await neovim.exited;
    },
  };
}

/** Opens a mailbox, with the cursor on its first message. */
export async function openMail(program: string, folder: string, muttrc = '') {
  const editor = await startEditor(program, muttrc);
  editor.type(`:Lurcher open ${folder}<CR>`);
  await editor.sees(' messages');
  return editor;
}
