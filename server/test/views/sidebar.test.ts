import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openAmong } from '../support/mail-folder.ts';

const mailboxes = {
  inbox: [{}, { seen: true }],
  lists: [],
  'lists/dev': [{}, {}, { seen: true, flagged: true }],
  sent: [{ seen: true }],
};

test('the editor gets a tree with counts, and again only when it changes', async () => {
  const mail = await openAmong(mailboxes, 'set sidebar_width=16');
  expect(mail.sidebar()).toEqual(['inbox        1/2', 'lists', 'lists/dev    2/3', 'sent           1']);
  expect(mail.editor.sidebar).toMatchObject({ visible: false, width: 16, unread: 3 });
  expect(mail.editor.sidebar.entries[2]).toMatchObject({
    mailbox: join(mail.folder, 'lists/dev'),
    name: 'dev',
    depth: 1,
    counts: { total: 3, unread: 2, flagged: 1 },
    hasNew: true,
    open: false,
  });
  await mail.keys('<first-entry>');
  expect(mail.editor.update.sidebar).toBeUndefined();
  await mail.keys('<toggle-new><sidebar-toggle-visible>');
  expect(mail.editor.update.sidebar).toMatchObject({ visible: true, unread: 2 });
});

test.each([
  ['sidebar_short_path sidebar_folder_indent', ['inbox', 'lists', '  dev', 'sent']],
  ['sidebar_use_mailbox_shortcuts', ['=inbox', '=lists', '=lists/dev', '=sent']],
  ['sidebar_component_depth=1', ['inbox', 'lists', 'dev', 'sent']],
  ['sidebar_new_mail_only', ['inbox', 'lists/dev']],
  ['sidebar_new_mail_only; sidebar_whitelist =sent', ['inbox', 'lists/dev', 'sent']],
  ['sidebar_non_empty_mailbox_only', ['inbox', 'lists/dev', 'sent']],
  ['sidebar_sort_method=count', ['lists/dev', 'inbox', 'sent', 'lists']],
  ['sidebar_sort_method=reverse-path', ['sent', 'lists/dev', 'lists', 'inbox']],
  ['sidebar_format=%B; mailboxes -label Out =sent', ['inbox', 'lists', 'lists/dev', 'Out']],
  ['sidebar_format="%n%N/%S%!"', [' 1/2', ' 0/0', 'N2/3!', ' 0/1']],
  [
    'sidebar_relative_shortpath_indent sidebar_short_path sidebar_folder_indent; unmailboxes =lists',
    ['inbox', 'lists/dev', 'sent'],
  ],
])('set %s', async (settings, lines) => {
  expect((await openAmong(mailboxes, `set sidebar_format=%B\nset ${settings}`)).sidebar()).toEqual(lines);
});

test("Mutt-ng's sidebar shortens names to make room for its numbers", async () => {
  const mail = await openAmong(
    { inbox: [], 'comp.mail.mutt': [{}, { seen: true, flagged: true }] },
    '# lurcher: dialect=muttng\nset sidebar_width=20 sidebar_shorten_hierarchy',
  );
  expect(mail.sidebar()).toEqual(['inbox              0', 'c.mail.mutt  2(1)[1]']);
  await mail.keys('<sidebar-scroll-down>');
  expect(mail.highlighted()).toBe('comp.mail.mutt');
});

test('the highlight moves without opening, and follows what is opened', async () => {
  const mail = await openAmong(mailboxes);
  await mail.keys('<sidebar-prev><sidebar-next>');
  expect([mail.highlighted(), mail.opened()]).toEqual(['lists', '=inbox']);
  await mail.keys('<sidebar-next-new><sidebar-next-new>');
  expect([mail.highlighted(), mail.notice()]).toEqual(['dev', 'No mailbox below this one has unread mail.']);
  await mail.keys(':set sidebar_next_new_wrap<enter><sidebar-next-new>');
  expect(mail.highlighted()).toBe('inbox');
  await mail.keys('<sidebar-last><sidebar-open>');
  expect(mail.opened()).toBe('=sent');
  await mail.keys('<change-folder>=lists<enter>');
  expect(mail.highlighted()).toBe('lists');
  await mail.keys('<sidebar-start-search>dev<enter>');
  expect(mail.highlighted()).toBe('dev');
});

test('colours', async () => {
  const mail = await openAmong(mailboxes, 'color sidebar_new red default\ncolor sidebar_indicator blue default');
  expect(mail.editor.sidebar.entries.map(({ spans }) => spans[0]?.look.foreground)).toEqual([
    4,
    undefined,
    1,
    undefined,
  ]);
});
