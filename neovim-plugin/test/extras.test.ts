import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../server/test/support/scratch.ts';
import { eventually, inbox, openMail, versions } from './editor.ts';

const patch = '--- a/tide.txt\n+++ b/tide.txt\n@@ -2,2 +2,2 @@\n two\n-3\n+three\n';

describe.each(versions)('$version', ({ program }) => {
  test('a conversation follows the cursor, a change is undone, and a hunk and a selection lead to and from a file', async () => {
    const folder = scratch({ 'tide.txt': 'one\ntwo\nthree & more\n' });
    const mails = [
      { id: 'a@x', seen: true },
      { references: ['a@x'], body: patch },
    ];
    const editor = await openMail(program, inbox(mails), `set lurcher_repository=${folder} autoedit resolve=no`);
    editor.type('<M-w>');
    await editor.sees('+three');
    editor.type('ggF');
    await editor.sees('! <Message 1>');
    editor.type('<M-z>');
    await editor.stopsSeeing('! <Message 1>');
    editor.type(':call search("^+three")<CR><M-O>');
    await editor.isOn('three & more');
    editor.type('V:Lurcher mail-selection<CR>');
    await editor.sees('tide.txt:3');
    await editor.has('vim.fn.search("^three & more$", "n") > 0 and vim.bo.filetype', 'mail');
  });

  test('HTML goes to the browser as a page with no script', async () => {
    const html = { headers: ['Content-Type: text/html'], body: '<b>Tide</b><script>x</script>' };
    const editor = await openMail(program, inbox([html]));
    const noted = join(editor.home, 'opened');
    writeFileSync(noted, '');
    await editor.neovim.lua(`vim.ui.open = function(path) vim.fn.writefile(vim.fn.readfile(path), '${noted}') end`);
    editor.type('<M-h>');
    await eventually(() => readFileSync(noted, 'utf8')).toContain('<b>Tide</b>');
    expect(readFileSync(noted, 'utf8')).not.toContain('<script');
  });
});
