// Elmo's keys, macros, hooks and intervals.
import { findFunction, type MenuName } from '../../muttrc/catalog/functions.ts';
import { keyNamed } from '../../muttrc/keys.ts';
import { quoteWord } from '../../muttrc/syntax/quote.ts';
import { type Equivalent, equivalents, menuOfState } from './functions.ts';
import { blockOf, NoEquivalent, type Statement } from './statements.ts';

function keyOf(written: string): string {
  const [, meta, key = ''] = /^(\\M(?=.))?(.*)$/s.exec(written) ?? [];
  const lead = meta ? '\\e' : '';
  if (/^\\(?:C[a-z]|[0-3][0-7]{2})$/.test(key) || (/^<\w+>$/.test(key) && keyNamed(key.slice(1, -1))))
    return lead + key;
  const character = /^\\?(\S)$/u.exec(key)?.[1];
  if (!character) throw new NoEquivalent(`there is no key ${written}`);
  return lead + character.replace(/[\\"'`$#;^]/, '\\$&');
}

/** Keeps the user's macros, and declares a named macro for each of Elmo's functions that takes several of ours. */
export class Commands {
  /** The named macros that must come before the lines that use them. */
  readonly declarations: string[] = [];
  readonly #declared = new Set<string>();
  readonly #macros = new Set<string>();

  #meaning(name: string): Equivalent {
    if (this.#macros.has(name)) return { menu: 'generic', ours: name };
    const found = equivalents.get(name);
    if (!found) throw new NoEquivalent(`the function ${name} has no equivalent`);
    if (!found.ours.startsWith('<')) return found;
    if (!this.#declared.has(name)) this.declarations.push(`named-macro ${name} ${quoteWord(found.ours)}`);
    this.#declared.add(name);
    return { menu: found.menu, ours: name };
  }

  #exec(name: string): string {
    const { ours } = this.#meaning(name);
    if (ours === 'noop') throw new NoEquivalent(`${name} does nothing, so no line is needed`);
    return quoteWord(`exec ${ours}`);
  }

  key([state = '', key = '', name = '']: string[]): string {
    const menu = menuOfState.get(state);
    if (!menu) throw new NoEquivalent(`the state ${state} has no keys of its own here`);
    const { ours, menu: home } = this.#meaning(name);
    if (ours === 'noop' || ours === name || fits(ours, home, menu)) return `bind ${menu} ${keyOf(key)} ${ours}`;
    if (menu === 'pager' && (home === 'index' || home === 'generic') && !movesInList(ours))
      return `macro pager ${keyOf(key)} '<${ours}>'`;
    throw new NoEquivalent(`${name} does not work in the ${menu} menu`);
  }

  macro(statement: Statement): string {
    const name = statement.words[1]?.text ?? '';
    if (!/^[A-Za-z_]\w*$/.test(name) || keyNamed(name) || name === 'noop')
      throw new NoEquivalent(`${name} cannot name a macro`);
    const words = blockOf(statement);
    const description = words[0]?.kind ? words.shift()?.text : undefined;
    const steps = words.map(({ text }) => this.#meaning(text).ours).filter((ours) => ours !== 'noop');
    if (steps.length === 0) throw new NoEquivalent('the macro does nothing');
    this.#macros.add(name);
    return `named-macro ${name} ${quoteWord(steps.map((ours) => `<${ours}>`).join(''))} ${quoteWord(description ?? 'A macro of yours')}`;
  }

  hook([trigger = '', name = '']: string[]): string {
    if (trigger === 'cmd_after_startup') return `startup-hook ${this.#exec(name)}`;
    const { menu, ours } = this.#meaning(trigger);
    if (menu === 'editor' || ours === 'noop') throw new NoEquivalent(`no hook can follow ${trigger}`);
    return `function-hook ${menu} ${ours} ${this.#exec(name)}`;
  }

  interval([minutes = '', name = '']: string[]): string {
    if (!/^0*[1-9]\d{0,5}$/.test(minutes)) throw new NoEquivalent(`${minutes} is not a number of minutes`);
    return `interval-hook ${Number(minutes)} ${this.#exec(name)}`;
  }
}

const movesInList = (name: string) =>
  /^(?:(?:first|last)-entry|(?:next|previous)-(?:page|line)|current-middle|search.*|tag-entry)$/.test(name);

/** In another window's menu, a name such as `next-page` or `exit` would mean something else. */
function fits(ours: string, home: MenuName, menu: MenuName): boolean {
  const isMeant = home === menu || home === 'generic' || (home === 'index' && menu === 'pager' && !movesInList(ours));
  return isMeant && findFunction(menu, ours, 'mutt') !== undefined;
}
