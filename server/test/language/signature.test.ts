import { expect, test } from 'vitest';
import { signatureHelp } from '../../src/language/signature.ts';
import { analysed } from '../support/analysis.ts';

async function help(marked: string) {
  const { document, position } = await analysed(marked);
  const answer = await signatureHelp(document, position);
  const signature = answer?.signatures[0];
  const active = signature?.parameters?.[answer?.activeParameter ?? 0]?.label;
  return signature && { ...signature, active: Array.isArray(active) ? signature.label.slice(...active) : active };
}

test.each([
  ['bind |', 'bind', 'MENU[,MENU]...'],
  ['bind index |', 'bind', 'KEY'],
  ['bind index j next|', 'bind', 'FUNCTION'],
  ['macro index j "a b" |', 'macro', '[DESCRIPTION]'],
  ['color index bold |', 'color', 'FOREGROUND'],
  ['color compose header red |', 'color', 'BACKGROUND'],
  ['color body red blue |', 'color', '[REGEX | PATTERN]'],
  ['alias -group |', 'alias', '[-group NAME]...'],
  ['alias -group work |', 'alias', 'KEY'],
  ['my_hdr X-Face: |', 'my_hdr', 'VALUE'],
  ['folder-hook |', 'folder-hook', '[!]REGEX'],
  ['folder-hook !work |', 'folder-hook', 'COMMAND'],
  ["folder-hook . 'bind index |", 'bind', 'KEY'],
  ['macro index x ":color normal red |<enter>"', 'color', 'BACKGROUND'],
])('%j is in %s, at %s', async (marked, command, active) => {
  expect(await help(marked)).toMatchObject({ label: expect.stringMatching(`^${command} `), active });
});

test('a value is described by its variable', async () => {
  expect((await help('set quit=|'))?.documentation).toMatchObject({ value: expect.stringContaining('`ask-yes`') });
});

test.each(['|', 'nonsense |', 'bind index # |'])('%j has no signature', async (marked) => {
  expect(await help(marked)).toBeUndefined();
});
