import { type Dialect, dialects } from '../../text/dialect.ts';
import type { FunctionEntry } from './function-spec.ts';
import { generalAFunctions } from './functions/general-a.ts';
import { generalBFunctions } from './functions/general-b.ts';
import { generalCFunctions } from './functions/general-c.ts';
import { generalDFunctions } from './functions/general-d.ts';
import { lurcherFunctions } from './functions/lurcher.ts';
import { type MenuName, menusInherited } from './menus.ts';
import { spellingsIn } from './spellings.ts';

export { findMenu, type MenuName, menuNames, menus, menusInherited } from './menus.ts';

/** Every function by topic, under its canonical name: mutt's, else Mutt-ng's, else NeoMutt's. */
export const functionTopics = {
  'general-a': generalAFunctions,
  'general-b': generalBFunctions,
  'general-c': generalCFunctions,
  'general-d': generalDFunctions,
  lurcher: lurcherFunctions,
};

export const functions = {
  ...generalAFunctions,
  ...generalBFunctions,
  ...generalCFunctions,
  ...generalDFunctions,
  ...lurcherFunctions,
};

export type FunctionName = keyof typeof functions;

export interface FunctionSpec extends FunctionEntry {
  readonly name: FunctionName;
}

const specs = Object.entries(functions).map(
  ([name, entry]): FunctionSpec => ({ ...entry, name: name as FunctionName }),
);

const bySpelling = new Map<string, FunctionSpec[]>();
for (const spec of specs) {
  for (const spelling of new Set(dialects.flatMap((dialect) => spellingsIn(spec.name, spec, dialect)))) {
    bySpelling.set(spelling, [...(bySpelling.get(spelling) ?? []), spec]);
  }
}

/** Undefined when the menu itself lacks the function in that dialect. */
function keysIn(spec: FunctionSpec, menu: MenuName, dialect: Dialect): string | undefined {
  if (!spec.dialects.includes(dialect)) return undefined;
  const keys = spec.menus[menu];
  return typeof keys === 'string' ? keys : keys?.[dialect];
}

function appliesIn(spec: FunctionSpec, menu: MenuName, dialect: Dialect): boolean {
  return menusInherited(menu, dialect).some((owner) => keysIn(spec, owner, dialect) !== undefined);
}

/** With a dialect, finds only what its own program accepts in that menu; without one, what any of them accepts. */
export function findFunction(menu: MenuName, name: string, dialect?: Dialect): FunctionSpec | undefined {
  const accepts = (spec: FunctionSpec, within: Dialect) =>
    appliesIn(spec, menu, within) && spellingsIn(spec.name, spec, within).includes(name);
  return bySpelling.get(name)?.find((spec) => (dialect ? [dialect] : dialects).some((each) => accepts(spec, each)));
}

/** The functions of a menu, inherited ones included, in one dialect or in any. */
export function functionsOf(menu: MenuName, dialect?: Dialect): FunctionSpec[] {
  return specs.filter((spec) => (dialect ? [dialect] : dialects).some((each) => appliesIn(spec, menu, each)));
}

/** Whether any menu of any dialect has a function of this name. */
export function isFunctionName(name: string): boolean {
  return bySpelling.has(name);
}

/** What a dialect calls the function; the canonical name if the dialect lacks it. */
export function functionNameIn(spec: FunctionSpec, dialect: Dialect): string {
  return spellingsIn(spec.name, spec, dialect)[0] ?? spec.name;
}

/** The menu's own bindings, without those that it inherits. `keys` is one key sequence, as `bind` takes it. */
export function defaultBindings(menu: MenuName, dialect: Dialect): { keys: string; function: FunctionName }[] {
  return specs.flatMap((spec) =>
    (keysIn(spec, menu, dialect)?.match(/\S+/g) ?? []).map((keys) => ({ keys, function: spec.name })),
  );
}
