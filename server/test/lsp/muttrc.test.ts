import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.ts';
import { eventually, startClient, uriOf } from './client.ts';

const at = (line, character) => ({ position: { line, character } });

test('diagnostics follow edits, offer a fix, and go when the file closes', async () => {
  const editor = await startClient();
  const path = join(scratch({ muttrc: 'set sort=threads\n' }), 'muttrc');
  await editor.open(path);
  await eventually(() => expect(editor.errors(path)).toEqual([]));
  await editor.edit(path, 0, 5, 7, 'ro');
  await eventually(() => expect(editor.errors(path)).toEqual(['unknown-variable']));
  const diagnostics = editor.diagnostics(path);
  const { range } = diagnostics[0];
  const [fix] = await editor.ask('codeAction', path, { range, context: { diagnostics } });
  expect(fix.edit.changes).toEqual({ [uriOf(path)]: [{ range, newText: 'sort' }] });
  await editor.close(path);
  await eventually(() => expect(editor.diagnostics(path)).toEqual([]));
});

test('text that cannot be checked says so, in place of its old diagnostics', async () => {
  const editor = await startClient();
  const path = join(scratch({ muttrc: 'nonsense\n' }), 'muttrc');
  const messages = () => editor.diagnostics(path)?.map(({ message }) => message);
  await editor.open(path);
  await eventually(() => expect(editor.errors(path)).toEqual(['unknown-command']));
  await editor.edit(path, 0, 0, 8, '#\0');
  await eventually(() => expect(messages()).toEqual(['cannot check this file: it is not a text file']));
  await editor.edit(path, 0, 1, 2, '');
  await eventually(() => expect(messages()).toEqual([]));
});

test('editing runs nothing and starts no mail session', async () => {
  const home = scratch();
  const path = join(home, '.muttrc');
  const editor = await startClient({}, { HOME: home });
  const text = `set my_x=\`touch ${home}/ran\`\nsource "touch ${home}/ran|"\nnonsense\n`;
  await editor.open(path, text);
  await editor.save(path, text);
  await eventually(() => expect(editor.errors(path)).toEqual(['unknown-command']));
  expect([existsSync(join(home, 'ran')), editor.updates]).toEqual([false, []]);
});

test('a sourced file takes its dialect from the outermost root, and follows edits to that root', async () => {
  const folder = scratch({
    muttrc: '# lurcher: dialect=mutt\nsource parts/muttrc\n',
    'parts/muttrc': 'source news\n',
    'parts/news': 'set newsrc=x\n',
  });
  const [root, news] = ['muttrc', 'parts/news'].map((name) => join(folder, name));
  const editor = await startClient();
  await editor.open(news);
  await eventually(() => expect(editor.errors(news)).toHaveLength(1));
  await editor.open(root);
  await editor.edit(root, 0, 19, 19, 'neo');
  await eventually(() => expect(editor.errors(news)).toEqual([]));
  await editor.close(root);
  await eventually(() => expect(editor.errors(news)).toHaveLength(1));
});

test('the dialect option holds, even for text that is not on disk', async () => {
  const editor = await startClient({ dialect: 'mutt' });
  await editor.open('untitled:Untitled-1', 'set newsrc=x\n');
  await eventually(() => expect(editor.errors('untitled:Untitled-1')).toHaveLength(1));
});

test('a file of any name is a muttrc if a chosen, nearby or open root sources it', async () => {
  const far = scratch({ a: '', b: '', c: '', d: '' });
  const chosen = join(scratch({ work: `source ${far}/a\nfolder-hook . 'source ${far}/d'\n` }), 'work');
  const near = scratch({ '.neomuttrc': 'source sub/keys\n', 'sub/keys': '', 'sub/notes': '' });
  const editor = await startClient({ config: chosen });
  await editor.open(join(scratch(), 'any'), `source ${far}/b\n`);
  const paths = [`${far}/a`, `${far}/b`, `${far}/d`, `${near}/sub/keys`, `${far}/c`, `${near}/sub/notes`];
  expect(await Promise.all(paths.map(editor.isMuttrc))).toEqual([true, true, true, true, false, false]);
  writeFileSync(chosen, `source ${far}/c\n`);
  expect([await editor.isMuttrc(`${far}/a`), await editor.isMuttrc(`${far}/c`)]).toEqual([false, true]);
});

test('a file opened through a link is edited under the name that the editor uses', async () => {
  const home = scratch({ '.muttrc': 'set my_name=Ann\nsource .mutt/me\n', 'dotfiles/me': '' });
  symlinkSync(join(home, 'dotfiles'), join(home, '.mutt'));
  const path = join(home, 'dotfiles/me');
  const editor = await startClient({}, { HOME: home });
  await editor.open(path, 'set realname=$my_name\n');
  const { changes } = await editor.ask('rename', path, { ...at(0, 16), newName: 'my_self' });
  expect(Object.keys(changes).sort()).toEqual([uriOf(join(home, '.muttrc')), uriOf(path)]);
});

test('every feature answers a plain client', async () => {
  const lines = [
    '# Looks',
    'set my_a=1  ',
    'set   realname=$my_a',
    'color normal red default',
    'source other',
    'set \\',
    ' so',
  ];
  const path = join(scratch({ muttrc: lines.join('\n'), other: '' }), 'muttrc');
  const editor = await startClient();
  await editor.open(path);
  const range = { start: at(3, 13).position, end: at(3, 16).position };
  const requests = {
    completion: [at(6, 3), 'sort_aux'],
    hover: [at(2, 8), 'realname'],
    signatureHelp: [at(3, 6), 'color'],
    definition: [at(2, 17), '"line":1'],
    references: [{ ...at(1, 5), context: { includeDeclaration: false } }, '"line":2'],
    prepareRename: [at(1, 5), '"line":1'],
    documentLink: [{}, '/other'],
    documentSymbol: [{}, 'my_a'],
    foldingRange: [{}, 'startLine'],
    documentColor: [{}, '"red"'],
    colorPresentation: [{ range, color: { red: 0, green: 0, blue: 0, alpha: 1 } }, 'black'],
    'semanticTokens/full': [{}, '"data":['],
    formatting: [{ options: { tabSize: 2, insertSpaces: true } }, 'newText'],
  };
  for (const [feature, [params, expected]] of Object.entries(requests)) {
    expect.soft(JSON.stringify(await editor.ask(feature, path, params)), feature).toContain(expected);
  }
  expect(editor.capabilities.semanticTokensProvider.legend.tokenTypes).toContain('variable');
});
