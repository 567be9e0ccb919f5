// The names of each kind that a dialect accepts, and what it calls the things that other dialects name differently.
import {
  colorAttributes,
  colorDialects,
  colorNames,
  colorObjects,
  colorPrefixes,
  findColorObject,
} from '../muttrc/catalog/colors.ts';
import { commandSpellings, findCommand } from '../muttrc/catalog/commands.ts';
import { findFunction, findMenu, functionsOf, type MenuName, menuNames, menus } from '../muttrc/catalog/functions.ts';
import { type Spelled, spellingsIn } from '../muttrc/catalog/spellings.ts';
import {
  findVariable,
  type VariableName,
  valuesOf,
  variableSpellings,
  variables,
} from '../muttrc/catalog/variables.ts';
import { namedKeys } from '../muttrc/keys.ts';
import { type Dialect, dialects } from '../text/dialect.ts';
import { Vocabulary } from './nearest.ts';

/** One kind of name, in one place. An undefined dialect stands for all three. */
export interface NameKind {
  /** Equal for kinds that have the same names. */
  id: string;
  names(dialect: Dialect | undefined): string[];
  /** The catalog's entry for a name of any dialect. */
  find?(word: string): { name: string; spec: Spelled } | undefined;
}

const within = (dialect: Dialect | undefined) => (dialect ? [dialect] : dialects);
const accepts = (owners: readonly Dialect[], dialect: Dialect | undefined) =>
  within(dialect).some((each) => owners.includes(each));
const spellings = (entries: [string, Spelled][], dialect: Dialect | undefined) =>
  entries.flatMap(([name, spec]) => within(dialect).flatMap((each) => spellingsIn(name, spec, each)));

const attributes = (dialect: Dialect | undefined) =>
  Object.entries(colorAttributes).flatMap(([name, owners]) => (accepts(owners, dialect) ? [name] : []));

const colors = (dialect: Dialect | undefined) =>
  ['', ...Object.keys(colorPrefixes)]
    .flatMap((prefix) => colorNames.map((name) => prefix + name))
    .filter((name) => accepts(colorDialects(name), dialect));

export const nameKinds = {
  attribute: { id: 'attribute', names: attributes },
  color: { id: 'color', names: colors },
  colorObject: {
    id: 'color-object',
    names: (dialect) => spellings(Object.entries(colorObjects), dialect),
    find: findColorObject,
  },
  command: { id: 'command', names: commandSpellings, find: findCommand },
  hook: { id: 'hook', names: (dialect) => commandSpellings(dialect).filter((name) => name.endsWith('-hook')) },
  menu: {
    id: 'menu',
    names: (dialect) => spellings(Object.entries(menus), dialect),
    find(word) {
      const name = findMenu(word);
      return name && { name, spec: menus[name] };
    },
  },
  variable: { id: 'variable', names: variableSpellings, find: findVariable },
} satisfies Record<string, NameKind>;

export function functionKind(among: readonly MenuName[]): NameKind {
  return {
    id: `function ${among}`,
    names: (dialect) =>
      spellings(
        among.flatMap((menu) => functionsOf(menu, dialect)).map((spec) => [spec.name, spec]),
        dialect,
      ),
    find(word) {
      const spec = among.map((menu) => findFunction(menu, word)).find(Boolean);
      return spec && { name: spec.name, spec };
    },
  };
}

const anyFunction = functionKind(menuNames);

/** What may stand between angle brackets in a macro. */
export const bracketedKind: NameKind = {
  id: 'bracketed',
  names: (dialect) => [...namedKeys.keys(), ...anyFunction.names(dialect)],
  find: anyFunction.find,
};

export function valueKind(variable: VariableName): NameKind {
  const { prefixes = [] } = variables[variable];
  const starts = prefixes.reduce((made, prefix) => [...made, ...made.map((start) => start + prefix)], ['']);
  return {
    id: `value ${variable}`,
    names: (dialect) => starts.flatMap((start) => valuesOf(variable, dialect).map((value) => start + value)),
  };
}

const known = new Map<string, { names: Set<string>; vocabulary: Vocabulary }>();

function namesOf(kind: NameKind, dialect: Dialect | undefined) {
  const key = `${dialect} ${kind.id}`;
  let entry = known.get(key);
  if (!entry) {
    const names = new Set(kind.names(dialect));
    entry = { names, vocabulary: new Vocabulary(names) };
    known.set(key, entry);
  }
  return entry;
}

export const hasName = (kind: NameKind, word: string, dialect: Dialect | undefined): boolean =>
  namesOf(kind, dialect).names.has(word);

export const nearestNames = (kind: NameKind, word: string, dialect: Dialect | undefined): string[] =>
  namesOf(kind, dialect).vocabulary.nearest(word);

/** What `dialect` calls the thing that another dialect calls `word`. */
export function translation(kind: NameKind, word: string, dialect: Dialect): string | undefined {
  const found = kind.find?.(word);
  return found && spellingsIn(found.name, found.spec, dialect).find((name) => hasName(kind, name, dialect));
}
