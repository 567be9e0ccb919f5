import { expect, test } from 'vitest';
import type { DocumentSymbol } from 'vscode-languageserver-types';
import { folds } from '../../src/language/folding.ts';
import { outline } from '../../src/language/outline.ts';
import { analysed } from '../support/analysis.ts';

const listed = (symbols: DocumentSymbol[], indent = ''): string[] =>
  symbols.flatMap(({ name, detail, children = [] }) => [
    indent + name + (detail ? `: ${detail}` : ''),
    ...listed(children, `${indent}  `),
  ]);

async function folded(...lines: string[]) {
  const { document } = await analysed(lines.join('\n'));
  return folds(document).map(({ startLine, endLine, kind = '' }) => `${startLine + 1}-${endLine + 1} ${kind}`.trim());
}

test('the outline nests commands in sections and hooks, and shows no value', async () => {
  const text = `# --- Account --- {{{
    set my_a=1 imap_pass=secret
    folder-hook work 'set sort=date; source work'
    # }}}
    # region Keys
    bind index g noop
    macro index x ':unset beep<enter>' 'Be quiet'
    # endregion
    alias ann Ann <ann@example.org>
    color index red default ~N
    future thing`;
  const { document } = await analysed(text, { files: { work: 'set help' } });
  expect(listed(outline(document))).toEqual([
    'Account',
    '  my_a',
    '  imap_pass',
    '  folder-hook work',
    '    sort',
    '    source work',
    'Keys',
    '  bind index g: noop',
    '  macro index x: Be quiet',
    '    beep',
    'alias ann: Ann <ann@example.org>',
    'color index ~N: red default',
  ]);
});

test('a half-typed file has no nameless entry, which editors reject', async () => {
  const { document } = await analysed('set\nset ""\nset =\nalias\nbind index\n# {{{');
  expect(listed(outline(document))).toEqual(['alias', 'bind index', 'Section']);
});

test('comments, runs of one command and continued lines fold', async () => {
  expect(
    await folded('# a', '# b', 'set beep', 'set \\', '  help', 'bind index g noop', '', 'bind index h noop'),
  ).toEqual(['1-2 comment', '3-5', '4-5']);
});

test("numbered markers end one another, as Vim's do", async () => {
  expect(await folded('# A {{{1', 'set beep', '# B {{{2', 'set help', '', '# C {{{1', 'set beep', '')).toEqual([
    '1-4 region',
    '3-4 region',
    '6-7 region',
  ]);
});

test('a marker in a string or a modeline, or with no opening, folds nothing', async () => {
  expect(await folded('# }}}', 'set realname="# {{{"', '# vim: foldmarker={{{,}}}', 'unset beep')).toEqual([]);
});
