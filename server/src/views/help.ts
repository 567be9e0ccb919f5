// The help page: the live bindings of a menu, then the functions that have no key.
import type { FunctionInfo, Span } from '@lurcher/protocol';
import { findFunction, type MenuName } from '../muttrc/catalog/functions.ts';
import type { Config } from '../muttrc/config.ts';
import { keyName } from '../muttrc/keys.ts';
import { printable } from '../text/printable.ts';
import { displayWidth } from '../text/width.ts';
import { type PageLine, plainLine } from './pager/page-line.ts';

const keyColumn = 12;
const nameColumn = 26;

const pad = (text: string, cells: number) => text + ' '.repeat(Math.max(1, cells - displayWidth(text)));

function entry(key: string, name: string, summary: string): PageLine {
  const lead = pad(key, keyColumn) + pad(name, nameColumn);
  const spans: Span[] = [
    { start: 0, end: key.length, style: 'key' },
    { start: pad(key, keyColumn).length, end: lead.length, style: 'dim' },
  ];
  return { ...plainLine((lead + summary).trimEnd(), spans), flow: ' '.repeat(keyColumn + nameColumn) };
}

function section(heading: string, entries: PageLine[]): PageLine[] {
  if (entries.length === 0) return [];
  return [
    plainLine(heading, [{ start: 0, end: heading.length, style: 'heading' }]),
    plainLine(''),
    ...entries,
    plainLine(''),
  ];
}

/** mutt's line of common keys: each function that has a key in the menu, with a word for what it does. */
export function helpLine(config: Config, menu: MenuName, words: Record<string, string>): string {
  const bindings = config.keymap.bindings(menu);
  const hints = Object.entries(words).flatMap(([name, word]) => {
    const bound = bindings.find(({ action }) => 'function' in action && action.function === name);
    return bound ? `${keyName(bound.keys)}:${word}` : [];
  });
  return hints.join('  ');
}

/** `working` lists the functions that act in the view that help was asked for. */
export function helpPage(config: Config, menu: MenuName, working: FunctionInfo[]): PageLine[] {
  const unbound = new Map(working.map(({ name, summary }) => [name, summary]));
  const works = new Map(unbound);
  const macros: PageLine[] = [];
  const bound: PageLine[] = [];
  const idle: PageLine[] = [];
  for (const { keys, action } of config.keymap.bindings(menu)) {
    if ('macro' in action) {
      macros.push(
        entry(keyName(keys), printable(action.macro.replaceAll(/[\r\n]/g, '<enter>')), printable(action.description)),
      );
      continue;
    }
    const name = action.function;
    unbound.delete(name);
    const summary = works.get(name) ?? findFunction(menu, name)?.summary ?? '';
    (works.has(name) ? bound : idle).push(entry(keyName(keys), name, printable(summary)));
  }
  return [
    ...section('Macros', macros),
    ...section(`Keys in the ${menu}`, bound),
    ...section(
      'Functions without a key',
      Array.from(unbound, ([name, summary]) => entry('', name, printable(summary))),
    ),
    ...section('Keys whose function does nothing here', idle),
  ];
}
