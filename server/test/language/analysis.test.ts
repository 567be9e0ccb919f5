import { expect, test } from 'vitest';
import { analysed } from '../support/analysis.ts';

test('statements come in reading order, with those inside hooks, macros, branches and sourced files', async () => {
  const { analysis } = await analysed(
    `folder-hook . "set weed; source late"\nsource early\nsource early\nmacro index x ":unset weed<enter>"
    ifdef nope 'echo a'\nifdef sort 'ignore a'\nbogus a; finish\nlists a`,
    { dialect: 'neomutt', files: { early: 'alias a b', late: 'unalias a; source neomuttrc' }, name: 'neomuttrc' },
  );
  const shown = analysis.statements.map(({ command, parent, deferred, inactive }) =>
    [command.value.text, parent && `in ${parent.name}`, deferred && 'later', inactive && 'never']
      .filter(Boolean)
      .join(' '),
  );
  expect(shown).toEqual([
    'folder-hook',
    'set in folder-hook later',
    'source in folder-hook later',
    'unalias later',
    'source later',
    'source',
    'alias',
    'source',
    'macro',
    'unset in macro later',
    'ifdef',
    'echo in ifdef never',
    'ifdef',
    'ignore in ifdef',
    'bogus',
    'finish',
    'lists never',
  ]);
  expect(analysis.sources.map(({ state }) => state)).toEqual(['found', 'found', 'found', 'found']);
  expect([analysis.config.get('weed'), analysis.config.aliases.has('a')]).toEqual([true, true]);
});

test('a macro is split into functions, keys and what it types', async () => {
  const { analysis } = await analysed('macro index x "l~s<space>a\\n<tag-prefx><save-message>=b"');
  expect(analysis.statements[0]?.segments?.map(({ kind, value }) => `${kind} ${value.text}`)).toEqual([
    'key l',
    'pattern ~s a',
    'key \n',
    'function <tag-prefx>',
    'function <save-message>',
    'mailbox =b',
  ]);
});
