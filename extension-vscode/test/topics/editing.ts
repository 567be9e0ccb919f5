import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maildir } from '../../../server/test/support/mail.ts';
import { scratch } from '../../../server/test/support/scratch.ts';
import { config, editor, eventually, open, selected, vscode } from '../window.ts';

const errors = () => vscode.page.locator('.monaco-editor.focused .squiggly-error').count();

test('the usual names are muttrc files', async () => {
  const names = ['.muttngrc', 'work.muttrc', '.muttrc.local', '.config/neomutt/colours.rc', 'lurcherrc'];
  const folder = scratch(Object.fromEntries([...names, 'other.rc'].map((name) => [name, ''])));
  for (const name of names) {
    await editor.openFile(join(folder, name));
    await eventually(() => editor.language()).toBe('muttrc');
  }
  await editor.openFile(join(folder, 'other.rc'));
  await eventually(() => editor.language()).toBe('Plain Text');
});

test('a mistake is shown and fixed, a name completes, and nothing runs', async () => {
  const folder = scratch({ '.muttrc': 'set index_fromat="%s"\nset my_mark=`touch ~/ran`\n' });
  await editor.openFile(join(folder, '.muttrc'));
  await eventually(errors).toBe(1);
  await editor.press('F8');
  await vscode.page.locator('.marker-widget', { hasText: 'index_fromat' }).waitFor();
  await editor.press('Escape');
  // The bulb shows once VS Code has the fixes.
  await vscode.page
    .locator('.monaco-editor.focused [class*="codicon-gutter-lightbulb"], .lightBulbWidget')
    .first()
    .waitFor();
  await editor.press('Control+Period');
  await vscode.page.locator('.action-widget .focused', { hasText: 'index_format' }).waitFor();
  await editor.press('Enter');
  await eventually(() => editor.fileLines()).toContain('set index_format="%s"');
  await eventually(errors).toBe(0);

  await editor.press('Control+End');
  await vscode.page.keyboard.type('set pager_sto');
  await vscode.page.locator('.suggest-widget .focused', { hasText: 'pager_stop' }).waitFor();
  await editor.press('Tab');
  await eventually(() => editor.fileLines()).toContainEqual(expect.stringMatching(/^set pager_stop/));
  await editor.run('View: Revert and Close Editor');
  expect(existsSync(join(vscode.home, 'ran'))).toBe(false);
  await eventually(() => editor.tabs()).toEqual([]);
});

test('a sourced file of any name is a muttrc, and its neighbour is not', async () => {
  const folder = scratch({ '.muttrc': 'source keys\n', keys: 'bind index x no-such-function\n', notes: 'Buy milk\n' });
  for (const name of ['.muttrc', 'notes', 'keys']) await editor.openFile(join(folder, name));
  await eventually(() => editor.language()).toBe('muttrc');
  await eventually(errors).toBe(1);
  await editor.openFile(join(folder, 'notes'));
  await eventually(() => editor.language()).toBe('Plain Text');
});

test('saving the configuration changes the running index', async () => {
  await open(maildir({ subject: 'Lunch' }));
  await editor.run('View: New Editor Group to the Right');
  await editor.openFile(config);
  await editor.press('Control+End');
  await vscode.page.keyboard.insertText('set index_format="Reloaded %s"\n');
  await editor.press('Control+s');
  await eventually(selected).toContain('Reloaded Lunch');
});
