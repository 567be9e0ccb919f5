import { describe, expect, test } from 'vitest';
import { complete } from '../../src/language/completion.ts';
import { offsetAt } from '../../src/language/document.ts';
import { analysed } from '../support/analysis.ts';

type Options = Parameters<typeof analysed>[1];

async function labels(marked: string, options?: Options): Promise<string[]> {
  const { document, position } = await analysed(marked, options);
  return (await complete(document, position)).map(({ label }) => label);
}

/** The file after the user takes the item with this label. */
async function taking(label: string, marked: string, options?: Options): Promise<string | undefined> {
  const { document, position } = await analysed(marked, options);
  const edit = (await complete(document, position)).find((item) => item.label === label)?.textEdit;
  if (!edit || !('range' in edit)) return undefined;
  const { file } = document;
  return (
    file.text.slice(0, offsetAt(file, edit.range.start)) +
    edit.newText +
    file.text.slice(offsetAt(file, edit.range.end))
  );
}

type Row = [typed: string, label: string, result: string];

const plain: Row[] = [
  ['|', 'set', 'set'],
  ['unm|', 'unmailboxes', 'unmailboxes'],
  ['set beep; bi|', 'bind', 'set beep; bind'],
  ['set so|rt=date', 'sort_aux', 'set sort_aux=date'],
  ['set nob|', 'nobeep', 'set nobeep'],
  ['set &so|', 'sort', 'set &sort'],
  ['toggle |', 'beep', 'toggle beep'],
  ['set sort = rev|', 'reverse-date', 'set sort = reverse-date'],
  ['set bogus=1 quit=|', 'ask-no', 'set bogus=1 quit=ask-no'],
  ['set send_charset=us-ascii:u|', 'utf-8', 'set send_charset=us-ascii:utf-8'],
  ['set index_format=%-15.15|', '%L', 'set index_format=%-15.15L'],
  ['set index_format=%?|', '%l', 'set index_format=%?l'],
  ['set index_format=%{%|', '%Y', 'set index_format=%{%Y'],
  ['set status_format=%|', '%V', 'set status_format=%V'],
  ['set date_format=%|', '%H', 'set date_format=%H'],
  ['bind index,p|', 'pager', 'bind index,pager'],
  ['bind index <pa|ge> noop', '<pageup>', 'bind index <pageup> noop'],
  ['bind pager j next-|', 'next-line', 'bind pager j next-line'],
  ['exec sync|', 'sync-mailbox', 'exec sync-mailbox'],
  ['color ind|', 'indicator', 'color indicator'],
  ['color compose |', 'header', 'color compose header'],
  ['color index bri|', 'brightred', 'color index brightred'],
  ['color index red color2|', 'color236', 'color index red color236'],
  ['mono bold |', 'underline', 'mono bold underline'],
  ['color index red blue ~|', '~N', 'color index red blue ~N'],
  ['color index red blue !~N~|', '~F', 'color index red blue !~N~F'],
  ['uncolor index ~|', '~N', 'uncolor index ~N'],
  ['unscore ~|', '~F', 'unscore ~F'],
  ['ignore X-M|', 'X-Mailer', 'ignore X-Mailer'],
  ['auto_view text/h|', 'text/html', 'auto_view text/html'],
  ['unhook s|', 'send-hook', 'unhook send-hook'],
  ['alias -|', '-group', 'alias -group'],
];

describe.each([
  ['on a line of its own', '', ''],
  ['in a hook', "folder-hook . '", "'"],
  ['in a hook whose quote is still open', 'folder-hook . "', ''],
  ['in a hook without quotes', 'folder-hook . ', ''],
  ['in a macro', 'macro index x "<enter-command>', '<enter>"'],
  ['in a macro in a hook', `folder-hook . "macro index x ':`, `<enter>'"`],
  ['after a broken line, with CRLF', 'nonsense "\r\n', '\r\nset beep'],
])('%s', (_, before, after) => {
  test.each(plain)('%j takes %s', async (typed, label, result) => {
    expect(await taking(label, before + typed + after)).toBe(before + result + after);
  });
});

test.each<Row>([
  ['macro index x "<|', '<limit>', 'macro index x "<limit>'],
  ['macro index x "<lim|it>~N<enter>"', '<search>', 'macro index x "<search>~N<enter>"'],
  ['macro index x "<limit>|', '~N', 'macro index x "<limit>~N'],
  ['macro index x "l~|<enter>"', '~F', 'macro index x "l~F<enter>"'],
  ['macro index x "<limit>~d <|"', '<1w', 'macro index x "<limit>~d <1w"'],
  ['macro index x "<limit>~N<en|"', '<enter>', 'macro index x "<limit>~N<enter>"'],
  ['push <collapse-|', '<collapse-all>', 'push <collapse-all>'],
  ['set beep \\\n  sort=|', 'threads', 'set beep \\\n  sort=threads'],
  ['set realname="😀" sort=t|', 'threads', 'set realname="😀" sort=threads'],
])('%j takes %s', async (typed, label, result) => {
  expect(await taking(label, typed)).toBe(result);
});

test.each<[string, ...Row]>([
  ['set my_name=Ada', 'set realname="$my|"', 'my_name', 'set realname="$my_name"'],
  ['set my_name=Ada', 'folder-hook . "set realname=$|"', 'my_name', 'folder-hook . "set realname=$my_name"'],
  ['set my_name=Ada', 'unset my|', 'my_name', 'unset my_name'],
  ['alias ada ada@example.org', 'alias team bob, a|', 'ada', 'alias team bob, ada'],
  ['alias ada ada@example.org', 'unalias |', 'ada', 'unalias ada'],
  ['alias -group work ada ada@example.org', 'save-hook "%f |', 'work', 'save-hook "%f work'],
  ['mailboxes "=Sent Items"', 'save-hook . |', '=Sent Items', 'save-hook . =Sent\\ Items'],
  [
    'mailboxes "=Sent Items"',
    'folder-hook . "set record=|"',
    '=Sent Items',
    'folder-hook . "set record==Sent\\\\ Items"',
  ],
  ['mailboxes =work', 'macro index x "<change-folder>+|"', '+work', 'macro index x "<change-folder>+work"'],
])('after %j in a sourced file, %j takes %s', async (other, typed, label, result) => {
  expect(await taking(label, `source other\n${typed}`, { files: { other } })).toBe(`source other\n${result}`);
});

test('a default is inserted in quotes', async () => {
  expect(await taking('~f %s | ~s %s', 'set simple_search=|')).toBe('set simple_search="~f %s | ~s %s"');
});

test('paths are listed from the folder of the file, and hidden ones on request', async () => {
  const files = { 'conf/my keys': '', 'conf/.hidden': '' };
  expect(await labels('source |', { files })).toContain('conf/');
  expect(await labels('source conf/|', { files })).toEqual(['my keys']);
  expect(await labels('source conf/.|', { files })).toContain('.hidden');
  expect(await taking('my keys', 'source conf/m|', { files })).toBe('source conf/my\\ keys');
});

test('a maildir is a mailbox, and not a folder to go into', async () => {
  const files = { 'mail/work/cur/1': '', 'mail/lists/dev': '' };
  expect((await labels('mailboxes ./mail/|', { files })).sort()).toEqual(['lists/', 'work']);
});

test('only what fits is offered', async () => {
  expect(await labels('set beep=|')).toEqual(['yes', 'no']);
  expect(await labels('toggle |')).not.toContain('sort');
  expect(await labels('bind editor x |')).not.toContain('delete-message');
  expect(await labels('bind index,pager x |')).not.toContain('skip-quoted');
  expect(await labels('score ~|')).not.toContain('~b');
  expect(await labels('alias team |\nalias ada ada@example.org')).toEqual(['ada']);
});

test('names are those of the dialect', async () => {
  const neomutt = await labels('set |', { dialect: 'neomutt' });
  expect(neomutt).toContain('real_name');
  expect(neomutt).not.toContain('realname');
  expect(await labels('set |')).not.toContain('real_name');
  expect(await labels('set |', { name: 'rc' })).toEqual(expect.arrayContaining(['realname', 'real_name']));
});

test('a mailbox whose URL holds a password is not offered', async () => {
  expect((await labels('mailboxes imap://ada:hunter2@example.org/\nsave-hook . |')).join()).not.toContain('hunter2');
});

test.each([
  '# set |',
  'set beep # |',
  'nonsense |',
  'set editor=`ec|`',
  'set quote_regexp="^>$|"',
  'set status_format="%>|',
  'send-hook "~t |',
  'source missing/|',
])('%j offers nothing', async (typed) => {
  expect(await labels(typed)).toEqual([]);
});
