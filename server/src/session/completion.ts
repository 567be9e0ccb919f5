// Whole replacements for the text at a prompt.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { PromptKind } from '../functions/context.ts';
import { commands } from '../muttrc/catalog/commands.ts';
import { functionsOf } from '../muttrc/catalog/functions.ts';
import { findVariable, variables } from '../muttrc/catalog/variables.ts';
import type { Config } from '../muttrc/config.ts';
import { queryVariable } from '../muttrc/query.ts';

/** A prompt lists at most this many files. */
const candidateLimit = 500;

const isFolder = (path: string) =>
  stat(path).then(
    (found) => found.isDirectory(),
    () => false,
  );

async function completePath(config: Config, text: string, mailboxes: boolean): Promise<string[]> {
  const written = /^(?:.*\/|[=+])?/s.exec(text)?.[0] ?? '';
  const start = text.slice(written.length);
  const folder = written ? config.expandPath(written) : '.';
  const names = (await readdir(folder).catch(() => []))
    .filter((name) => name.startsWith(start) && (start !== '' || mailboxes || !name.startsWith('.')))
    .filter((name) => !(mailboxes && ['cur', 'new', 'tmp'].includes(name)))
    .toSorted()
    .slice(0, candidateLimit);
  return Promise.all(
    names.map(async (name) => {
      const path = join(folder, name);
      const leadsOn = (await isFolder(path)) && !(mailboxes && (await isFolder(join(path, 'cur'))));
      return written + name + (leadsOn ? '/' : '');
    }),
  );
}

async function completeMailbox(config: Config, text: string): Promise<string[]> {
  const named = config.mailboxes.map(({ path }) => config.prettyPath(path)).filter((name) => name.startsWith(text));
  return [...new Set([...named, ...(await completePath(config, text || '=', true))])];
}

function completeCommand(config: Config, text: string): string[] {
  const word = /[\w-]*$/.exec(text)?.[0] ?? '';
  const before = text.slice(0, text.length - word.length);
  const assigned = /\b(\w+)=$/.exec(text)?.[1];
  if (assigned && findVariable(assigned, config.dialect)) {
    return [text.slice(0, -assigned.length - 1) + (queryVariable(config, assigned) ?? '')];
  }
  let names: string[] = [];
  if (!before.trim()) names = Object.keys(commands);
  else if (/^\s*(?:set|unset|reset|toggle)\s/.test(before)) names = Object.keys(variables);
  else if (/^\s*exec\s/.test(before))
    names = [...functionsOf('index'), ...functionsOf('pager')].map(({ name }) => name);
  return [...new Set(names)]
    .filter((name) => name.startsWith(word))
    .toSorted()
    .map((name) => before + name);
}

export const completers: Partial<Record<PromptKind, (config: Config, text: string) => string[] | Promise<string[]>>> = {
  mailbox: completeMailbox,
  file: (config, text) => completePath(config, text, false),
  command: completeCommand,
};
