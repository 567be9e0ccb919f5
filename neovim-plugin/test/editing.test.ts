import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inbox, openMail, startEditor, versions } from './editor.ts';

const ERRORS = '#vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })';
const ENGINES = '#vim.api.nvim_get_proc_children(vim.fn.getpid())';

describe.each(versions)('$version', ({ program }) => {
  test('a mistake is shown and fixed, a name completes, and nothing runs', async () => {
    const editor = await startEditor(program, 'set my_mark=`touch ~/ran`\nset pager_fromat="%s"');
    editor.type(':edit .muttrc<CR>');
    await editor.has(ERRORS, 1);
    editor.type('Gw:lua vim.diagnostic.open_float()<CR>');
    await editor.sees('[unknown-variable]');
    editor.type(':lua vim.lsp.buf.code_action()<CR>');
    await editor.sees('1: ');
    editor.type('1<CR>');
    await editor.isOn('set pager_format="%s"');
    await editor.has(ERRORS, 0);
    editor.type('oset pager_sto<C-X><C-O>');
    await editor.isOn('set pager_stop');
    expect(existsSync(join(editor.home, 'ran'))).toBe(false);
    await editor.has('vim.fn.tabpagenr("$")', 1);
  });

  test('the usual names are muttrc files', async () => {
    const editor = await startEditor(program);
    const names = ['.muttngrc', 'work.muttrc', 'lurcherrc', '.mutt/keys.rc', '.config/neomutt/a/b.rc', 'app/icons.rc'];
    const filetypes = names.map((name) => editor.neovim.lua(`return vim.filetype.match({ filename = "${name}" })`));
    expect(await Promise.all(filetypes)).toEqual(['muttrc', 'muttrc', 'muttrc', 'muttrc', 'neomuttrc', 'rc']);
  });

  test('a sourced file of any name is a muttrc once the engine runs, and its neighbour is not', async () => {
    const editor = await startEditor(program, 'source keys');
    writeFileSync(join(editor.home, 'keys'), '# Mine\nbind index x no-such-function\n');
    editor.type(':edit keys<CR>');
    await editor.has(`{ vim.bo.filetype, ${ENGINES} }`, ['conf', 0]);
    editor.type(':split notes<CR>:split .muttrc<CR><C-W>b');
    await editor.has(`{ vim.bo.filetype, ${ERRORS} }`, ['muttrc', 1]);
    await editor.has('vim.fn.getbufvar("notes", "&filetype")', '');
    editor.type(':edit<CR>');
    await editor.has(`{ vim.bo.filetype, ${ERRORS} }`, ['muttrc', 1]);
    editor.type(':set filetype=text<CR>');
    await editor.has('#vim.lsp.get_clients({ bufnr = 0 })', 0);
  });

  test('saving the configuration changes the running index', async () => {
    const editor = await openMail(program, inbox([{ subject: 'Lunch' }]));
    editor.type(':new .muttrc<CR>Goset index_format="Reloaded %s"<Esc>:write<CR>');
    await editor.sees('Reloaded Lunch');
    await editor.has(`{ vim.bo.filetype, ${ENGINES} }`, ['muttrc', 1]);
  });

  test('an engine that dies is attached again, and opens no mail', async () => {
    const editor = await startEditor(program, 'set sotr=date');
    editor.type(':edit .muttrc<CR>');
    await editor.has(ERRORS, 1);
    process.kill(await editor.neovim.lua('return vim.api.nvim_get_proc_children(vim.fn.getpid())[1]'), 'SIGKILL');
    await editor.sees('It is running again.');
    editor.type('Gono-such-command<Esc>');
    await editor.has(`{ ${ERRORS}, #vim.fn.getbufinfo({ buflisted = 1 }), vim.fn.tabpagenr("$") }`, [2, 1, 1]);
  });

  test('editing = false starts no engine', async () => {
    const editor = await startEditor(program);
    editor.type(':lua require("lurcher").setup({ editing = false })<CR>:edit .muttrc<CR>');
    await editor.has(`{ vim.bo.filetype, ${ENGINES} }`, ['muttrc', 0]);
  });
});
