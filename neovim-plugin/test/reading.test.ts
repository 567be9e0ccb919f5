import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { deliver } from '../../server/test/support/mail.ts';
import { eventually, inbox, openMail, versions, withFlag } from './editor.ts';

describe.each(versions)('$version', ({ program }) => {
  test('a message that was opened is read on disk after quitting', async () => {
    const body = 'Zoë 🦊 says: see https://example.org/plan today.\n> one\n> two\n> three\n\nvim: set tabstop=3:\n';
    const folder = inbox([{}, { subject: '100%{1+1}', body }, {}]);
    const editor = await openMail(program, folder);
    editor.type('j<CR>');
    await editor.sees('see https://example.org/plan');
    await editor.sees('<Message 3>');
    await editor.has('{ vim.b.lurcher_menu, vim.bo.swapfile, vim.bo.undofile, vim.bo.tabstop }', [
      'pager',
      false,
      false,
      8,
    ]);
    expect(editor.neovim.text()).not.toContain('1002');
    const { screen } = editor.neovim;
    expect([' https', 'https', 'n today', ' today'].map((text) => screen.styleAt(text).underline)).toEqual([
      undefined,
      true,
      true,
      undefined,
    ]);

    await editor.neovim.lua('vim.ui.open = function(url) vim.g.opened = url end');
    editor.type(':/says<CR>gx');
    await editor.has('vim.g.opened', 'https://example.org/plan');
    await editor.has('vim.fn.foldlevel(vim.fn.line(".") + 1)', 1);
    editor.type(':+1foldclose<CR>');
    await editor.stopsSeeing('> two');

    await editor.quit();
    expect(withFlag(folder, 'S')).toEqual([2]);
  });

  test('fast typing acts on the right rows, and quitting purges nothing', async () => {
    const folder = inbox(40);
    const editor = await openMail(program, folder, 'set maildir_trash');
    await editor.quit('jd'.repeat(15));
    expect(withFlag(folder, 'T')).toEqual(Array.from({ length: 15 }, (_, n) => 2 * n + 2));
  });

  test("counts, Neovim's own moves and selections choose rows, and :w syncs", async () => {
    const folder = inbox(20);
    const editor = await openMail(program, folder);
    editor.type('3jF:7<CR>F10GVjjF:15,16Lurcher flag-message<CR>18<CR>F:w<CR>');
    await eventually(() => withFlag(folder, 'F')).toEqual([4, 7, 10, 11, 12, 15, 16, 18]);
    editor.type('ggyy');
    await editor.has('vim.fn.getreg("0"):match("<.*>")', '<Message 1>');
  });

  test('new mail appears, and closing windows closes views', async () => {
    const folder = inbox(2);
    const editor = await openMail(program, folder);
    deliver(folder, { subject: 'Just in' }, 2);
    await editor.sees('<Just in>');
    await editor.has('require("lurcher").unread()', 3);
    editor.type('gg<CR>');
    await editor.sees('Hello.');
    editor.type(':q<CR>');
    await editor.has('vim.fn.bufnr("pager$")', -1);
    editor.type('<CR><C-W>o');
    await editor.has('{ vim.b.lurcher_menu, vim.fn.winnr("$") }', ['pager', 1]);
    editor.type('q:edit<CR>');
    await editor.isOn('<Message 1>');
    editor.type(':bdelete<CR>');
    await eventually(() => withFlag(folder, 'S')).toEqual([1]);
    await editor.has('vim.fn.bufnr("index$")', -1);
  });

  test('prompts take typed-ahead text, completion and one-key answers', async () => {
    const folder = inbox(3);
    const other = inbox([{ subject: 'Elsewhere' }]);
    const editor = await openMail(program, folder, `set folder=${dirname(other)} delete=ask-yes`);
    editor.type('c=inbox<CR>');
    await editor.isOn('<Elsewhere>');
    editor.type(`c${folder.slice(0, -2)}<Tab>`);
    await editor.sees(folder);
    editor.type('<CR>');
    await editor.sees('3 messages');
    editor.type('c<Esc>ggd$');
    await editor.sees('[y]');
    editor.type('y');
    await editor.sees('2 messages');
    expect(['cur', 'new'].flatMap((part) => readdirSync(join(folder, part)))).toHaveLength(2);
    editor.type('g:set index_format="(%s)"<CR>');
    await editor.sees('(Message 2)');
  });

  test('a vim.ui.input that answers later works, and keys sent meanwhile withdraw it', async () => {
    const editor = await openMail(program, inbox(3));
    await editor.neovim.lua('vim.ui.input = function(options, reply) _G.asked, _G.reply = options.prompt, reply end');
    editor.type('c');
    await editor.has('_G.asked', 'Open mailbox (? to browse): ');
    await editor.neovim.lua(`_G.reply(${JSON.stringify(inbox([{ subject: 'Elsewhere' }]))})`);
    await editor.isOn('<Elsewhere>');
    editor.type('c<CR>:Lurcher flag-message<CR>');
    await editor.isOn('!');
    await editor.has('require("lurcher.prompt").is_out()', false);
  });

  test("the user's bindings work, with several keys, Alt or a key that Neovim would keep", async () => {
    const bindings = ['bind index ,f flag-message', 'bind index \\ef flag-message', 'bind index y flag-message'];
    const folder = inbox(9);
    const editor = await openMail(program, folder, ['unset resolve', ...bindings].join('\n'));
    editor.type(',fj<Esc>fj<M-f>jyj:Lurcher command bind index X flag-message<CR>Xjj:set timeoutlen=1<CR>,');
    await editor.has('require("lurcher.views").pending_keys', true);
    await editor.quit('f');
    expect(withFlag(folder, 'F')).toEqual([1, 2, 3, 4, 5, 7]);
  });

  test('a big index slides, and gg, G and counts mean the whole mailbox', async () => {
    const folder = inbox(2500);
    const editor = await openMail(program, folder);
    editor.type('G');
    await editor.isOn('<Message 2500>');
    await editor.has('vim.fn.line("$") <= 1000', true);
    editor.type('1200G');
    await editor.isOn('<Message 1200>');
    editor.type('gg:set scroll=10<CR>');
    for (let screens = 1; screens <= 11; screens++) {
      await editor.has('vim.fn.line("$") - vim.fn.line(".") > 150', true);
      editor.type('<C-D>'.repeat(10));
      await editor.isOn(`<Message ${100 * screens + 1}>`);
    }
    await eventually(() => editor.neovim.screen.lines()[0]).toContain('<Message 1101>');
    await editor.quit('F');
    expect(withFlag(folder, 'F')).toEqual([1101]);
  });
});
