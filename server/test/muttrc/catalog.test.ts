import { describe, expect, test } from 'vitest';
import { colorDialects, colorObjectDialects, colorObjects, findColorObject } from '../../src/muttrc/catalog/colors.ts';
import { commandDialects, commands, findCommand } from '../../src/muttrc/catalog/commands.ts';
import {
  defaultBindings,
  findFunction,
  findMenu,
  functions,
  functionsOf,
  functionTopics,
  isFunctionName,
  type MenuName,
  menuNames,
  menusInherited,
} from '../../src/muttrc/catalog/functions.ts';
import { findRetiredVariable } from '../../src/muttrc/catalog/retired-variables.ts';
import { type Spelled, spellingsIn } from '../../src/muttrc/catalog/spellings.ts';
import {
  defaultOf,
  findVariable,
  nameIn,
  typeIn,
  valuesOf,
  variableDialects,
  variableNames,
  variables,
} from '../../src/muttrc/catalog/variables.ts';
import { variableTopics } from '../../src/muttrc/catalog/variable-topics.ts';
import { type Dialect, dialects } from '../../src/text/dialect.ts';

function repeated(items: string[]) {
  return items.filter((item, at) => items.indexOf(item) !== at);
}

describe('variables', () => {
  test.each([
    ['quote_regex', 'quote_regexp'],
    ['hdr_format', 'index_format'],
    ['xterm_title', 'ts_status_format'],
    ['agent_string', 'user_agent'],
    ['news_server', 'nntp_host'],
    ['smtp_host', 'smtp_host'],
    ['constructor', undefined],
  ])('%s means %s', (spelling, name) => {
    expect(findVariable(spelling)?.name).toBe(name);
  });

  test('each dialect has its own name, type, default and values', () => {
    expect(dialects.map((dialect) => nameIn('abort_noattach_regexp', dialect))).toEqual([
      'attach_remind_regexp',
      'abort_noattach_regexp',
      'abort_noattach_regex',
    ]);
    expect(dialects.map((dialect) => typeIn('fcc_attach', dialect))).toEqual(['boolean', 'quadoption', 'quadoption']);
    expect(dialects.map((dialect) => defaultOf('move', dialect))).toEqual(['ask-no', 'no', 'no']);
    expect(dialects.map((dialect) => valuesOf('sort', dialect).includes('label'))).toEqual([false, true, true]);
    expect(variableDialects('hdr_format')).toEqual(['mutt', 'neomutt']);
  });

  test("Mutt-ng's question about list replies is not put to users of the others", () => {
    expect(dialects.map((dialect) => defaultOf('force_list_reply', dialect))).toEqual(['ask-no', 'no', 'no']);
  });

  test('a retired name leads to its replacement in that dialect', () => {
    expect(findRetiredVariable('hdr_format', 'muttng')).toEqual({ replacement: 'index_format', tolerated: false });
    expect(findRetiredVariable('nntp_poll', 'muttng')?.replacement).toBe('nntp_mail_check');
    expect(findRetiredVariable('list_reply', 'muttng')?.replacement).toBe('force_list_reply');
    expect(findRetiredVariable('visual', 'neomutt')).toEqual({ replacement: 'editor', tolerated: true });
    expect(findRetiredVariable('hdr_format', 'mutt')).toBeUndefined();
  });

  test.each(dialects)('every default of %s is a value that the variable takes', (dialect) => {
    const wrong = variableNames().filter((name) => {
      const { range, values } = variables[name];
      const value = defaultOf(name, dialect);
      if (range) return Number(value) < range[0] || Number(value) > range[1];
      return values && !valuesOf(name, dialect).includes(String(value));
    });
    expect(wrong).toEqual([]);
  });
});

describe('functions', () => {
  const boundTo = (menu: MenuName, keys: string, dialect: Dialect) =>
    defaultBindings(menu, dialect).find((binding) => binding.keys === keys)?.function;

  test('lists inherit from generic, and the pager inherits only in NeoMutt', () => {
    expect(menusInherited('index', 'mutt')).toEqual(['index', 'generic']);
    expect(findFunction('index', 'first-entry', 'mutt')?.name).toBe('first-entry');
    expect(findFunction('pager', 'limit', 'mutt')).toBeUndefined();
    expect(findFunction('pager', 'limit', 'neomutt')?.name).toBe('limit');
    expect(functionsOf('compose', 'mutt').map(({ name }) => name)).toContain('help');
  });

  test("another dialect's name is found only when no dialect is given", () => {
    expect(findFunction('index', 'mailbox-list')?.name).toBe('buffy-list');
    expect(findFunction('index', 'mailbox-list', 'mutt')).toBeUndefined();
    expect(findMenu('autocrypt')).toBe('autocryptacct');
    expect(findMenu('sidebar', 'mutt')).toBeUndefined();
    expect(['sidebar-scroll-up', 'open-link', 'enter'].map(isFunctionName)).toEqual([true, true, false]);
  });

  test('the menu decides what a shared name means', () => {
    expect(findFunction('index', 'pipe-entry')?.name).toBe('pipe-message');
    expect(findFunction('attach', 'pipe-message')?.name).toBe('pipe-entry');
  });

  test('default keys follow the dialect', () => {
    expect(dialects.map((dialect) => boundTo('index', 'F', dialect))).toEqual([
      'followup-message',
      'flag-message',
      'flag-message',
    ]);
    expect(dialects.map((dialect) => boundTo('pager', 'q', dialect))).toEqual(['exit', 'exit', 'exit']);
  });

  test.each(dialects)('no key has two functions in one menu of %s', (dialect) => {
    const bound = menuNames.flatMap((menu) => defaultBindings(menu, dialect).map(({ keys }) => `${menu} ${keys}`));
    expect(repeated(bound)).toEqual([]);
  });
});

test('a command is found under any of its names', () => {
  expect(findCommand('my-header')).toMatchObject({ name: 'my_hdr', spec: { synonyms: ['my-header'] } });
  expect(findCommand('pgp-hook')?.name).toBe('crypt-hook');
  expect(commandDialects('ifdef')).toEqual(['muttng', 'neomutt']);
  expect(findCommand('toString')).toBeUndefined();
});

describe('colours', () => {
  test('an object is found by its level, or by its two words', () => {
    expect(findColorObject('quoted3')).toMatchObject({ name: 'quoted', level: 3 });
    expect(findColorObject('compose header')?.name).toBe('compose_header');
    expect(colorObjectDialects('index_author')).toEqual(['neomutt']);
  });

  test.each([
    ['BrightRed', dialects],
    ['color255', dialects],
    ['lightblue', ['mutt', 'neomutt']],
    ['#1a2b3c', ['neomutt']],
    ['color256', []],
    ['bright', []],
  ])('%s is a colour in %j', (word, expected) => {
    expect(colorDialects(word)).toEqual(expected);
  });
});

describe('the tables', () => {
  test.each([variableTopics, functionTopics()])('no entry hides one in another topic', (topics) => {
    expect(repeated(Object.values(topics).flatMap(Object.keys))).toEqual([]);
  });

  test.each(dialects)('no name has two meanings in %s', (dialect) => {
    const tables: Record<string, Spelled>[] = [variables, commands, colorObjects];
    for (const table of tables) {
      expect(repeated(Object.entries(table).flatMap(([name, spec]) => spellingsIn(name, spec, dialect)))).toEqual([]);
    }
  });

  test('summaries are one short line, and the variables that they mention exist', () => {
    const tables: Record<string, { summary: string }>[] = [variables, functions(), commands, colorObjects];
    const summaries = tables.flatMap((table) => Object.values(table).map(({ summary }) => summary));
    const mentioned = summaries.flatMap((summary) => summary.match(/(?<=\$)\w+/g) ?? []);
    expect(summaries.filter((summary) => !/^[A-Z].{5,99}(?<!\.)$/.test(summary))).toEqual([]);
    expect(mentioned.filter((name) => !findVariable(name))).toEqual([]);
  });
});
