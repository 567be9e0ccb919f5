// From a line of a patch to the place in the user's file.
import { existsSync } from 'node:fs';
import { isAbsolute, relative, resolve } from 'node:path';
import { realPath } from '../../system/real-path.ts';
import { UserError } from '../../system/user-error.ts';
import { printable } from '../../text/printable.ts';
import { plainLine } from '../../views/pager/page-line.ts';
import type { TextView } from '../../views/pager/text-view.ts';
import type { Context } from '../context.ts';
import { showPage } from '../general.ts';
import { repositoryOf, workFolder } from './git.ts';

/** The place of line `at` once the patch is applied. Above a hunk it is the next hunk's start. Quoted patches count. */
export function placeInPatch(lines: string[], at: number): { file: string; line: number } | undefined {
  let file = '';
  let line = 0;
  let left = 0;
  let last: { file: string; line: number } | undefined;
  for (const [number, quoted] of lines.entries()) {
    const text = quoted.replace(/^(?:> ?)+/, '');
    const hunk = /^@@ -\d+(?:,\d+)? \+(\d+)(?:,(\d+))? @@/.exec(text);
    if (hunk) [line, left] = [Number(hunk[1]), Number(hunk[2] ?? 1)];
    else if (left <= 0 && text.startsWith('+++ '))
      file = text
        .slice(4)
        .replace(/\s{2,}.*|\s+\d{4}-.*/, '')
        .trim();
    if (!hunk && left <= 0) continue;
    if (file) last = { file, line: Math.max(1, line) };
    if (last && number >= at) break;
    if (!hunk && /^(?:[ +]|$)/.test(text)) [line, left] = [line + 1, left - 1];
  }
  return last;
}

export async function openHunk(context: Context, view: TextView): Promise<void> {
  const { session, config } = context;
  const place = placeInPatch(
    view.source.map(({ text }) => text),
    view.sourceOf(view.cursor),
  );
  if (!place) throw new UserError('There is no patch here.');
  const root = realPath(await repositoryOf(session).catch(() => workFolder(session)));
  // The sender chose the name, so it may lead nowhere outside the repository.
  const isInside = (path: string) =>
    !/^\.\.(?:[/\\]|$)/.test(relative(root, path)) && !isAbsolute(relative(root, path));
  const names = [place.file.replace(/^[^/]*\//, ''), place.file];
  const path = names.map((name) => realPath(resolve(root, name))).find((each) => isInside(each) && existsSync(each));
  if (!path) throw new UserError(`There is no ${names[0]} in ${config.prettyPath(root)}.`);
  if (session.isWatched && (await session.editor.showFile({ path, as: 'source', line: place.line }))) return;
  showPage(context, view, 'The hunk', [plainLine(printable(`${path}:${place.line}`))]);
}
