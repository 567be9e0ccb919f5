import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startSmtp } from '../../test-fixtures/servers/smtp.js';
import { eventually, inbox, openMail, startEditorIn, versions } from './editor.ts';

const SETTINGS = 'set from="Bo Reader <bo@example.org>" fast_reply include=yes autoedit edit_headers copy=no\n';
const ENGINE_PID = 'vim.api.nvim_get_proc_children(vim.fn.getpid())[1]';
const PROBLEMS = 'vim.tbl_map(function(problem) return vim.fn.getline(problem.lnum + 1) end, vim.diagnostic.get(0))';
const DRAFTS = '#vim.fn.getcompletion("lurcher-draft", "buffer")';

/** Every file of the engine's that holds a draft. */
function storedDrafts(home: string) {
  const folder = join(home, '.local/state/lurcher/drafts');
  return readdirSync(folder)
    .map((id) => readFileSync(join(folder, id, 'draft.json'), 'utf8'))
    .join('\n');
}

function isRunning(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

describe.each(versions)('$version', ({ program }) => {
  test('a reply to a selection goes with an attachment, over TLS, with a password that is never shown', async () => {
    const smtp = await startSmtp();
    onTestFinished(() => smtp.close());
    const mail = inbox([{ subject: 'Plans', body: 'Hello.\nIs Friday good? I hope so.\nvim: set shiftwidth=3 :\n' }]);
    const editor = await openMail(program, mail, `${SETTINGS}${smtp.muttrc}unset smtp_pass`);
    writeFileSync(join(editor.home, 'café menu.txt'), 'Soup\n');
    editor.type('<CR>');
    await editor.sees('Is Friday');
    editor.type(':call search("Is Friday")<CR>v$F?r');
    await editor.sees('> Is Friday good?');
    editor.type('GoIt is.<Esc>:Lurcher attach caf*.txt<CR>');
    await editor.sees('Attach: ');
    editor.type(':write<CR>');
    await editor.sees('saved, and not sent');
    editor.type(':wq<CR>');
    await editor.has(`{ vim.b.lurcher_menu, ${DRAFTS} }`, ['compose', 0]);
    await editor.sees('To: Ann Example');
    expect(smtp.received).toEqual([]);

    editor.type('y');
    await editor.sees('assword');
    editor.type(smtp.password);
    await editor.sees('*'.repeat(smtp.password.length));
    editor.type('<CR>');
    const [sent] = await smtp.waitFor();
    expect(sent).toMatchObject({ secure: true, user: smtp.user, recipients: ['ann@example.org'] });
    expect(sent.text).toContain('Subject: Re: Plans\n');
    expect(sent.text).toMatch(/wrote:\n> Is Friday good\?\n+It is\.\n/);
    expect(sent.text).toMatch(/filename\*=utf-8''caf%C3%A9%20menu\.txt\n(?:.+\n)*\nSoup\n/i);
    await editor.sees('I hope so.');
    await editor.has('vim.fn.histnr("input")', -1);
  });

  test('drafts complete and are checked, stay open while reading goes on, and take keys of their own', async () => {
    const smtp = await startSmtp();
    onTestFinished(() => smtp.close());
    const muttrc = `${SETTINGS}${smtp.muttrc}alias carla Carla Diaz <carla@example.org>`;
    const editor = await openMail(program, inbox([{ body: 'vim: set shiftwidth=3 :\n' }, {}]), muttrc);
    editor.type(':set undofile | autocmd FileType mail setlocal spell<CR>:nnoremap \\a <lt>Nop><CR>r');
    await editor.sees('Re: Message 1');
    editor.type('GoFirst<Esc>:edit!<CR>');
    await editor.has('{ vim.bo.filetype, vim.wo.spell, vim.bo.shiftwidth, vim.fn.getline("$") }', [
      'mail',
      true,
      8,
      'First',
    ]);
    await editor.has('{ vim.bo.swapfile, vim.bo.undofile, vim.fn.maparg("\\\\a") }', [false, false, '<Nop>']);

    editor.type('gTj<CR>');
    await editor.sees('Subject: Message 2');
    editor.type(':Lurcher mailto:?subject=Second%20one&body=Hello<CR>');
    await editor.isOn('To:');
    editor.type('ccTo: not an@@address<Esc>');
    await editor.has(PROBLEMS, ['To: not an@@address']);
    editor.type('ccTo: car');
    await editor.isOn('To: car');
    editor.type('<Tab>');
    await editor.isOn('Carla Diaz <carla@example.org>');
    editor.type(', a.rather.long.address@example.org, and.another.one@example.org<Esc>');
    await editor.has(`{ ${PROBLEMS}, ${DRAFTS} }`, [[], 2]);
    editor.type('\\y');
    expect((await smtp.waitFor())[0].recipients).toEqual([
      'carla@example.org',
      'a.rather.long.address@example.org',
      'and.another.one@example.org',
    ]);

    await editor.has(DRAFTS, 1);
    editor.type(':buffer draft<CR>:silent! tabonly | silent! only<CR>GoLast words<Esc>:q<CR>y');
    expect((await smtp.waitFor(2))[1].text).toContain('First\nLast words\n');
    await editor.has(`{ vim.b.lurcher_menu ~= nil, ${DRAFTS} }`, [true, 0]);
  });

  test('a draft outlives its engine, and then its Neovim', async () => {
    const mail = inbox(1);
    const editor = await openMail(program, mail, SETTINGS);
    editor.type('rGoBefore the crash<Esc>');
    await editor.sees('Before the crash');
    const pid = await editor.neovim.lua(`return ${ENGINE_PID}`);
    process.kill(pid, 'SIGSTOP');
    try {
      editor.type('oUnheard<Esc>');
      await editor.sees('Unheard');
    } finally {
      process.kill(pid, 'SIGKILL');
    }
    await editor.sees('It is running again.');
    editor.type('oAfterwards<Esc>');
    await eventually(() => storedDrafts(editor.home)).toContain('Before the crash\\nUnheard\\nAfterwards');

    const orphan = await editor.neovim.lua(`return ${ENGINE_PID}`);
    process.kill(await editor.neovim.lua('return vim.fn.getpid()'), 'SIGKILL');
    await eventually(() => isRunning(orphan)).toBe(false);

    const next = await startEditorIn(editor.home, program);

    next.type(`:Lurcher open ${mail}<CR>`);
    await next.sees('Re: Message 1');
    next.type('<CR>');
    await next.has('vim.fn.getline(vim.fn.line("$") - 2, "$")', ['Before the crash', 'Unheard', 'Afterwards']);
  });
});
