import { expect, test } from 'vitest';
import { tokenLegend } from '../../src/language/token-legend.ts';
import { semanticTokens } from '../../src/language/tokens.ts';
import { analysed } from '../support/analysis.ts';

/** Each token as `type(text)`, with a `*` on a declaration. */
async function painted(text: string) {
  const { data } = semanticTokens((await analysed(text, { cursor: '‸' })).document);
  const lines = text.split(/\r?\n/);
  const tokens: string[] = [];
  for (let [at, line, column] = [0, 0, 0]; at < data.length; at += 5) {
    const [down = 0, right = 0, length = 0, type = 0, declares] = data.slice(at, at + 5);
    line += down;
    column = down ? right : column + right;
    tokens.push(
      `${tokenLegend.tokenTypes[type]}${declares ? '*' : ''}(${lines[line]?.slice(column, column + length)})`,
    );
  }
  return tokens.join(' ');
}

test.each([
  ['', ''],
  ['set nobeep # 😀 why', 'keyword(set) operator(no) property(beep) comment(# 😀 why)'],
  [
    'set timeout=5 sort=date',
    'keyword(set) property(timeout) operator(=) number(5) property(sort) operator(=) enumMember(date)',
  ],
  [
    'set my_a="#$HOME`id`"',
    'keyword(set) variable*(my_a) operator(=) string("#) variable($HOME) macro(`id`) string(")',
  ],
  [
    'set index_format="%4C %s"',
    'keyword(set) property(index_format) operator(=) string(") macro(%4C) string( ) macro(%s) string(")',
  ],
  ['bind index g noop', 'keyword(bind) type(index) enumMember(g) function(noop)'],
  ["score '!~f ann' 5", "keyword(score) regexp(') operator(!) macro(~f) regexp(ann') number(5)"],
  ["folder-hook . 'unset beep'", "keyword(folder-hook) regexp(.) string(') keyword(unset) property(beep) string(')"],
  ['push <limit>~N<enter>', 'keyword(push) function(<limit>) macro(~N) enumMember(<enter>)'],
  ['push :unset\\ beep<enter>', 'keyword(push) string(:) keyword(unset) property(beep) enumMember(<enter>)'],
  ['# a \\\r\nset beep\r\nset help', 'comment(# a \\) comment(set beep) keyword(set) property(help)'],
])('paints %j', async (text, expected) => {
  expect(await painted(text)).toBe(expected);
});
