import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventually, inbox, openMail, versions } from './editor.ts';

const files = (folder: string) =>
  ['cur', 'new'].flatMap((part) => readdirSync(join(folder, part)).map((name) => join(folder, part, name)));
const subjects = (folder: string) =>
  files(folder)
    .map((path) => /^Subject: (.*)/m.exec(readFileSync(path, 'utf8'))?.[1] ?? '')
    .toSorted();

/** As WCAG 2 defines it. */
function contrast({ foreground, background }: { foreground: number; background: number }) {
  const luminance = (rgb: number) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, n) => {
      const share = ((rgb >> (16 - 8 * n)) & 255) / 255;
      return sum + weight * (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4);
    }, 0.05);
  const ratio = luminance(foreground) / luminance(background);
  return Math.max(ratio, 1 / ratio);
}

const withAttachments = `From: ann@example.org
Subject: Enclosed
Content-Type: multipart/mixed; boundary=b

--b

See the notes.
--b
Content-Type: text/plain
Content-Disposition: attachment; filename="100%{1+1}.lua"

print('high tide')
-- vim: set tabstop=3:
--b
Content-Type: image/png
Content-Disposition: attachment; filename="chart.png"

not much of a chart
--b--
vim: set tabstop=3:
`;

describe.each(versions)('$version', ({ program }) => {
  test('limit, tag a selection, save it through the browser, and recall the pattern', async () => {
    const folder = inbox(['Tea', 'Bill 1', 'Cake', 'Bill 2', 'Bill 3'].map((subject) => ({ subject })));
    const paid = inbox(0);
    const editor = await openMail(program, folder, `set folder=${dirname(paid)} delete=yes confirmappend=no`);
    editor.type(':call histadd("input", "my own")<CR>l~s bill<CR>');
    await editor.stopsSeeing('<Cake>');
    editor.type('ggVjt');
    await editor.sees('* <Bill 2>');
    editor.type(';s=inbox<CR>:w<CR>');
    await eventually(() => [subjects(paid), subjects(folder)]).toEqual([
      ['Bill 1', 'Bill 2'],
      ['Bill 3', 'Cake', 'Tea'],
    ]);
    editor.type('l<C-U>all<CR>');
    await editor.sees('<Cake>');
    editor.type('l<C-U><Up><Up><CR>');
    await editor.stopsSeeing('<Cake>');
    await editor.has('{ vim.fn.histget("input", -1), vim.fn.histget("input", -2) }', ['my own', '']);

    editor.type('c?');
    await editor.has('vim.b.lurcher_menu', 'browser');
    editor.type('/inbox<CR><CR>');
    await editor.sees('<Bill 2>');
  });

  test('the sidebar opens a mailbox on Enter or a click, hides, and never outlasts the index', async () => {
    const [home, work] = [inbox([{ subject: 'At home' }]), inbox([{ subject: 'At work' }, {}])];
    const muttrc = `mailboxes -label Home ${home} -label Work ${work}
      set sidebar_visible sidebar_width=16 mail_check_stats sidebar_format="%B (%S)"`;
    const editor = await openMail(program, home, muttrc);
    await editor.sees('Work (2)');
    await editor.has('{ vim.b.lurcher_menu, vim.fn.winwidth(1) }', ['index', 16]);
    editor.type('<C-W>hj<CR>');
    await editor.isOn('<At work>');
    for (const action of ['press', 'release'])
      await editor.neovim.call('nvim_input_mouse', 'left', action, '', 0, 0, 2);
    await editor.isOn('<At home>');

    editor.type('<C-W>hq');
    await editor.stopsSeeing('Work (2)');
    editor.type(':Lurcher sidebar-toggle-visible<CR>');
    await editor.sees('Work (2)');
    editor.type(':enew<CR>');
    await editor.has('vim.fn.winnr("$")', 1);
    editor.type('<C-^>:Lurcher<CR>');
    await editor.sees('Work (2)');
    await editor.has('vim.v.errmsg', '');
    editor.type(':q<CR>');
    await editor.neovim.exited;
  });

  test('colour rules stay legible in a dark and a light scheme, and in 256 colours', async () => {
    const rules = { Navy: 'color17 default', Lemon: 'brightyellow default', Alarm: 'color160 red' };
    const muttrc = Object.entries(rules).map(([subject, colours]) => `color index ${colours} '~s ${subject}'`);
    const folder = inbox(['Plain', 'Other', ...Object.keys(rules)].map((subject) => ({ subject })));
    const editor = await openMail(program, folder, muttrc.join('\n'));
    const { screen } = editor.neovim;
    for (const background of ['dark', 'light']) {
      editor.type(`:set termguicolors background=${background}<CR>:echo "now" &background<CR>`);
      await editor.sees(`now ${background}`);
      for (const subject of Object.keys(rules)) {
        await eventually(() => contrast(screen.styleAt(subject))).toBeGreaterThanOrEqual(4.5);
        expect(screen.styleAt(subject).foreground).not.toBe(screen.styleAt('Other').foreground);
      }
      expect(screen.styleAt('Alarm').background).not.toBe(screen.styleAt('Other').background);
    }
    // Dark yellow, in place of the bright yellow that a white terminal would hide.
    expect(screen.terminalStyleAt('Lemon')).toMatchObject({ foreground: 58, bold: true });
    expect(screen.terminalStyleAt('Navy').foreground).toBe(17);

    const selection = screen.styleAt('Plain').background;
    editor.type('G');
    await eventually(() => screen.styleAt('Alarm').background).toBe(selection);
    expect(contrast(screen.styleAt('Alarm'))).toBeGreaterThanOrEqual(4.5);
  });

  test('attachments and the raw message open with no modeline, and an edit is kept', async () => {
    const folder = inbox([{ raw: withAttachments }]);
    const editor = await openMail(program, folder, 'set delete=yes');
    await editor.neovim.lua('vim.ui.open = function(path) vim.g.opened = vim.fn.readfile(path)[1] end');
    const safety = '{ vim.bo.tabstop, vim.bo.swapfile, vim.bo.undofile }';
    editor.type('gv');
    await editor.sees('chart.png');
    editor.type('/lua<CR><CR>');
    await editor.sees("print('high tide')");
    await editor.has(safety, [8, false, false]);
    expect(editor.neovim.text()).not.toContain('1002');
    editor.type('q');
    await editor.has('vim.b.lurcher_menu', 'attach');
    editor.type('G<CR>');
    await editor.has('vim.g.opened', 'not much of a chart');

    editor.type('qe');
    await editor.sees(':wq keeps your changes');
    await editor.has(safety, [8, false, false]);
    editor.type(':%s/Enclosed/Edited/<CR>:wq<CR>');
    await editor.sees('<Edited>');
    editor.type(':w<CR>');
    await eventually(() => subjects(folder)).toEqual(['Edited']);
    editor.type('e');
    await editor.sees(':wq keeps your changes');
    await editor.quit(':%s/Edited/Again/<CR>:w<CR>');
    expect(subjects(folder)).toEqual(['Again']);
  });

  test('a command runs in a terminal, reads the keyboard, and keeps its output on show', async () => {
    const editor = await openMail(program, inbox(2), 'setenv GREETING ahoy\nunsetenv TZ');
    editor.type('!echo "$GREETING [$TZ]"; read name; echo "bye $name"; exit 3<CR>');
    await editor.sees('ahoy []');
    editor.type('Bo<CR>');
    await editor.sees('bye Bo');
    await editor.sees('Status 3.');
    editor.type('q');
    await editor.has('{ vim.b.lurcher_menu, #vim.api.nvim_list_wins() }', ['index', 1]);

    editor.type(':Lurcher command unset wait_key<CR>j|cat > piped<CR>');
    await eventually(() => readFileSync(join(editor.home, 'piped'), 'utf8')).toContain('Subject: Message 2');
    await editor.has('{ vim.b.lurcher_menu, vim.fn.mode() }', ['index', 'n']);
    editor.type('!echo "wait"ing; sleep 100<CR>');
    await editor.sees('waiting');
    await editor.neovim.stop();
  });
});
