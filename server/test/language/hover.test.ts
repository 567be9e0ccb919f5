import { expect, test } from 'vitest';
import { complete } from '../../src/language/completion.ts';
import { offsetAt, positionAt } from '../../src/language/document.ts';
import { hover } from '../../src/language/hover.ts';
import { signatureHelp } from '../../src/language/signature.ts';
import { variableNames } from '../../src/muttrc/catalog/variables.ts';
import { analysed } from '../support/analysis.ts';

async function hovered(marked: string, options?: Parameters<typeof analysed>[1]) {
  const { document, position } = await analysed(marked, options);
  const { contents, range } = (await hover(document, position)) ?? {};
  const { file } = document;
  return {
    text: typeof contents === 'object' && 'value' in contents ? contents.value : undefined,
    over: range && file.text.slice(offsetAt(file, range.start), offsetAt(file, range.end)),
  };
}

test.each([
  ['set |quit=no', 'quit', 'Type: quadoption. Default: `yes`.'],
  ['set quit|', 'quit', 'Dialects: Mutt-ng, mutt, NeoMutt.'],
  ['set |nobeep', 'nobeep', 'Here `no` turns it off.'],
  ['set |realname=Ada', 'realname', 'NeoMutt (as `real_name`)'],
  ['set |abort_key=x', 'abort_key', 'Default: `\\007`.\n\nDialects: NeoMutt. **Not in mutt**'],
  ['set sort=|date', 'date', '`threads`'],
  ['set my_a=1\nset realname="x $|my_a"', '$my_a', 'set at `muttrc:1`'],
  ['set realname=`wh|oami`', '`whoami`', 'never runs it'],
  ['|bind index j noop', 'bind', 'bind MENU[,MENU]... KEY FUNCTION'],
  ['bind index,|pager j noop', 'pager', 'Menu `pager`'],
  ['bind index |\\Cj noop', '\\Cj', 'Press `^J`.'],
  ['bind index x |delete-message', 'delete-message', 'Default keys in index: `d`.'],
  ['color |quoted2 red blue', 'quoted2', 'depth 3'],
  ['color normal |brightred blue', 'brightred', "The palette's red, bright or bold."],
  ['alias ada ada@example.org\nalias team bob, |ada', 'ada', 'alias ada ada@example.org'],
  ['set folder=/mail\nsave-hook . |=work', '=work', '`/mail/work`'],
  ['folder-hook . "set |quit=no"', 'quit', 'Type: quadoption'],
  ['macro index x "<|limit>~N<enter>"', '<limit>', 'Function `<limit>`'],
  ['macro index x "<limit>|~F<enter>"', '~F', 'Flagged as important'],
  ['macro index x "<limit>~F<|enter>"', '<enter>', 'The key `<Return>`'],
  [`folder-hook . "macro index x ':set |quit=no<enter>'"`, 'quit', 'Type: quadoption'],
  ['color index red blue "~N (|~f', '~f', 'A From address matches'],
  ['uncolor index |~F', '~F', 'Flagged as important'],
  ['send-hook |ada "set beep"', 'ada', 'A From address matches the regex `ada`'],
  ['set index_format="%{|%b}"', '%b', 'The month, shortened, such as `Mar`'],
  ['set index_format="100|%%"', '%%', 'A percent sign'],
  ['set date_format="|%Y-%m-%d"', '%Y-%m-%d', '2024-03-15'],
])('%j is about %s', async (marked, over, words) => {
  expect(await hovered(marked)).toEqual({ over, text: expect.stringContaining(words) });
});

test('a pattern is put in plain words', async () => {
  const { text } = await hovered('color index red blue "^~C ada ¦(~F | !~d <2w) ~X 1- ~(~P)"', { cursor: '¦' });
  expect(text?.split('\n')).toEqual([
    '**Matches a message when**',
    '',
    '- All of these hold:',
    '  - Every To or Cc address matches the regex `ada`',
    '  - At least one of these holds:',
    '    - Flagged as important',
    '    - Not: Sent less than 2 weeks ago',
    '  - Has at least 1 attachment',
    '  - For some message of its thread:',
    '    - Sent by you',
  ]);
});

test('a format is drawn on a sample message', async () => {
  const { text } = await hovered('set index_format="%4C %Z %{%b %d} %-12.12L (%?l?%4l&%4c?) |%s"');
  expect(text).toContain('Expando `%s`');
  expect(text).toContain('\n   7 N + Mar 15 Ada Byron    (  42) Lunch on Friday?\n');
});

test('every variable has a type, a default and dialects', async () => {
  const { document } = await analysed(
    variableNames()
      .map((name) => `reset ${name}`)
      .join('\n'),
  );
  for (const [line, name] of variableNames().entries()) {
    const answer = await hover(document, { line, character: 6 });
    expect(answer?.contents, name).toMatchObject({
      value: expect.stringMatching(/Type: .*(Default: |read-only).*Dialects: \w/s),
    });
  }
});

test.each([
  'set imap_pass=|hunter2',
  'set my_a=hunter2\nset imap_pass=$|my_a',
  'set my_a=hunter2\nset imap_pass=$my_a\nset index_format="|x $my_a"',
  'set folder=imap://ada:hunter2@example.org/\nsave-hook . |=work',
])('%j shows no password', async (marked) => {
  const { text } = await hovered(marked);
  expect(text).toBeDefined();
  expect(text).not.toContain('hunter2');
});

test.each(['|', '# set |quit', 'set |nonsense', '|constructor', 'bind index x |nonsense'])(
  '%j has no hover',
  async (marked) => {
    expect((await hovered(marked)).text).toBeUndefined();
  },
);

test('each place in broken text gets an answer whose edits hold the cursor', async () => {
  const text = [
    `folder-hook !"a 'macro index \\Cx ":set index_format=%?{%<enter>`,
    'color index "~d 99/ (~( %',
    'set a=`b $c \\',
    'source \\0 😀 \\',
  ].join('\n');
  const { document } = await analysed(text);
  for (let offset = 0; offset <= text.length; offset++) {
    const position = positionAt(document.file, offset);
    await hover(document, position);
    await signatureHelp(document, position);
    const edit = (await complete(document, position))[0]?.textEdit;
    if (!edit || !('range' in edit)) continue;
    expect(offsetAt(document.file, edit.range.start)).toBeLessThanOrEqual(offset);
    expect(offsetAt(document.file, edit.range.end)).toBeGreaterThanOrEqual(offset);
  }
});
