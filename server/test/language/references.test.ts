import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Location } from 'vscode-languageserver-types';
import { uriOf } from '../../src/language/document.ts';
import { documentLinks } from '../../src/language/links.ts';
import { definition, prepareRename, references, rename } from '../../src/language/references.ts';
import { analysed } from '../support/analysis.ts';
import { scratch } from '../support/scratch.ts';
import { edited, textAt } from './edits.ts';

type Options = Parameters<typeof analysed>[1];

const places = (locations: Location[]) =>
  locations.map(({ uri, range: { start } }) => `${basename(uri)}:${start.line + 1}:${start.character + 1}`);

async function defined(text: string, options?: Options) {
  const { document, position } = await analysed(text, options);
  return places(definition(document, position));
}

/** Every file afterwards, by name. */
async function renamed(text: string, name: string, options?: Options) {
  const { document, position, analysis } = await analysed(text, options);
  const { changes = {} } = rename(document, position, name);
  return Object.fromEntries(
    [...analysis.files].map(([path, file]) => [basename(path), edited(file, changes[uriOf(path)] ?? [])]),
  );
}

describe('definition', () => {
  test.each(['|$my_a', '$|my_a', '$my_a|', '|${my_a}', '"x $my_|a y"'])('is found from %s', async (use) => {
    expect(await defined(`source me\nset realname=${use}`, { files: { me: '\nset my_a=1' } })).toEqual(['me:2:5']);
  });

  test('lists each assignment, those in hooks too', async () => {
    expect(await defined("set my_a=1\nfolder-hook . 'set my_a=2'\nunset my_|a")).toEqual(['muttrc:1:5', 'muttrc:2:20']);
  });

  test('knows an alias in any case, and a setting by any of its names', async () => {
    expect(await defined('alias Ann ann@example.org\nalias all bob, a|nn')).toEqual(['muttrc:1:7']);
    expect(await defined('set spoolfile=x\nmailboxes $spool_|file', { name: 'neomuttrc' })).toEqual(['neomuttrc:1:5']);
  });

  test('opens a sourced file, even one named by a variable', async () => {
    const files = { me: 'set beep' };
    expect(await defined('source m|e', { files })).toEqual(['me:1:1']);
    expect(await defined('set my_d=.\nsource $my_d/m|e', { files })).toEqual(['me:1:1']);
  });

  test.each(['|', 'set my_a=1 # my_|a', "set my_a=1 realname='$my_|a'", 'source mis|sing'])(
    'is none in %j',
    async (text) => {
      expect(await defined(text)).toEqual([]);
    },
  );
});

test('references reach from a sourced file to the file that sources it', async () => {
  const files = { me: 'set my_a=1\nset signature=$my_a' };
  const { documentOf } = await analysed('source me\nsource me\nset realname=$my_a my_ab=2', { files });
  const found = (all: boolean) => places(references(documentOf('me'), { line: 0, character: 5 }, all));
  expect(found(true)).toEqual(['me:1:5', 'me:2:16', 'muttrc:3:15']);
  expect(found(false)).toEqual(['me:2:16', 'muttrc:3:15']);
});

describe('renaming a variable', () => {
  test.each([
    'set realname="$NAME and ${NAME}s" # my_a',
    "set realname='$my_a' signature=\\$my_a status_format=$my_ab",
    'unset NAME; reset NAME; set ?NAME; set &NAME',
    "folder-hook . 'set realname=$NAME NAME=2'",
    'folder-hook . "set realname=\\$NAME"',
    'folder-hook . "send-hook . \\"set realname=\\\\\\${NAME}\\""',
    "macro index x '<enter-command>set NAME=$NAME<enter>'",
    "macro index x ':set NAME='",
    "macro index x '<shell-escape>echo $my_a<enter>'",
    'set my_b=$NAME\nset realname=$my_b',
    "set my_b='set realname=$NAME'\nfolder-hook . $my_b",
    'set beep \\\r\n  realname=😀$NAME\r\n',
    'source ~/my_a/$NAME',
    'sett realname=$NAME',
    'set realname=`echo $my_a`',
  ])('in %j', async (line) => {
    const { muttrc } = await renamed(`set my_|a=1\n${line.replaceAll('NAME', 'my_a')}`, 'my_new');
    expect(muttrc).toBe(`set my_new=1\n${line.replaceAll('NAME', 'my_new')}`);
  });

  test('follows NeoMutt into backticks and conditions', async () => {
    const text = "set my_|a=1\nset realname=`echo $my_a`\nifndef my_a 'set my_a=2'\nfinish\nunset my_a";
    const { neomuttrc } = await renamed(text, 'my_b', { name: 'neomuttrc' });
    expect(neomuttrc).toBe(text.replace('|', '').replaceAll('my_a', 'my_b'));
  });

  test('changes the files that hooks source', async () => {
    expect(
      await renamed("set my_|a=1\nfolder-hook . 'source work'", 'my_b', { files: { work: 'set from=$my_a' } }),
    ).toEqual({
      muttrc: "set my_b=1\nfolder-hook . 'source work'",
      work: 'set from=$my_b',
    });
  });

  test('offers the name alone', async () => {
    const { document, position } = await analysed('set my_a=1 realname=|${my_a}');
    const offer = prepareRename(document, position);
    expect(offer && [textAt(document.file, offer.range), offer.placeholder]).toEqual(['my_a', 'my_a']);
    expect(prepareRename(document, { line: 0, character: 1 })).toBeNull();
  });
});

test.each([
  'alias all NAME, bob, ann@example.org, "ann" <a@example.org>, b@example.org (ann)',
  'alias all bob NAME',
  'alias -group ann all NAME',
  'unalias NAME',
  'my_hdr Bcc: NAME\nmy_hdr X-Who: ann',
  'save-hook ann @NAME\nset record=@NAME',
  "macro index x '<bounce-message>NAME<enter><save-message><kill-line>@NAME<enter><limit>ann<enter>'",
  "macro index x 'mNAME<enter>'",
])('renaming an alias in %j', async (line) => {
  const { muttrc } = await renamed(`alias a|nn ann\n${line.replaceAll('NAME', 'Ann')}`, 'zoë');
  expect(muttrc).toBe(`alias zoë ann\n${line.replaceAll('NAME', 'zoë')}`);
});

describe('a rename is refused', () => {
  test.each([
    ['set s|ort=date', 'my_b', 'sort is a built-in variable'],
    ['se|t beep', 'my_b', 'nothing to rename'],
    ['set realname=$my_|a', 'my_b', 'not defined in this configuration'],
    ['set my_|a=1', 'b', 'a variable of your own is my_ and a name'],
    ['set my_|a=1', 'my_b-c', 'cannot follow a $'],
    ['set my_|a=1\nset realname=$my_b', 'my_b', 'muttrc:2:15; choose another name'],
    ['set my_|a=1\nunset my_"a"', 'my_b', 'muttrc:2:7: my_a is pieced together'],
    ['set my_|a=1 my_c="set my_a=2"\nfolder-hook . $my_c', 'my_b', 'pieced together'],
    ['alias a|nn a@example.org', 'a b', 'cannot name an alias'],
    ['alias a|nn a@example.org\nalias Bob b@example.org', 'bob', 'already used'],
  ])('in %j to %s', async (text, name, reason) => {
    await expect(renamed(text, name)).rejects.toThrow(reason);
  });

  test('to a built-in name in Mutt-ng', async () => {
    await expect(renamed('set user_|a=1', 'user_agent', { name: 'muttngrc' })).rejects.toThrow('built-in');
  });

  test('when a file that is switched off would keep the old name', async () => {
    const text = "set my_|a=1\nifdef nothing 'source off'";
    const trying = (off: string) => renamed(text, 'my_b', { name: 'neomuttrc', files: { off } });
    await expect(trying('set realname=$my_a')).rejects.toThrow('off mentions my_a');
    expect((await trying('set realname=$my_ab')).neomuttrc).toContain('my_b=1');
  });
});

test('links lead to the files that exist and can be edited', async () => {
  const other = scratch({ sig: 'Ann', mailcap: '#', inbox: 'From a' });
  const text = `source "a b"; source missing; source 'cat a|'
    folder-hook . 'source work'
    set signature=${other}/sig spoolfile=${other}/inbox alias_file=${other}
    set mailcap_path=${other}/none:${other}/mailcap`;
  const { document, folder } = await analysed(text, { files: { 'a b': '#', work: '#' }, cursor: '‸' });
  expect(documentLinks(document).map(({ range, target }) => [textAt(document.file, range), target])).toEqual([
    ['a b', uriOf(join(folder, 'a b'))],
    ['work', uriOf(join(folder, 'work'))],
    [`${other}/sig`, uriOf(join(other, 'sig'))],
    [`${other}/mailcap`, uriOf(join(other, 'mailcap'))],
  ]);
});
