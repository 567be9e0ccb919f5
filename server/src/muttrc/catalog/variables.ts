import { once } from '../../system/once.ts';
import type { Dialect } from '../../text/dialect.ts';
import { SpellingIndex, spellingsIn } from './spellings.ts';
import { quadoptions, type VariableSpec, type VariableType } from './variable-spec.ts';
import { variables } from './variable-topics.ts';

export type { Quadoption, VariableSpec, VariableType } from './variable-spec.ts';
export { variables };

export type VariableName = keyof typeof variables;
export type VariableValue<N extends VariableName> = (typeof variables)[N]['default'];

export const variableNames = once(() => (Object.keys(variables) as VariableName[]).sort());

const index = new SpellingIndex<VariableName>(variables);

/** Accepts any dialect's name or synonym; `dialect` only decides between two meanings. */
export function findVariable(name: string, dialect?: Dialect): { name: VariableName; spec: VariableSpec } | undefined {
  const canonical = index.find(name, dialect);
  return canonical && { name: canonical, spec: variables[canonical] };
}

/** The dialects whose own program accepts this very spelling. */
export function variableDialects(spelling: string): Dialect[] {
  return index.dialectsOf(spelling);
}

/** Every accepted name and synonym, in one dialect or in any. */
export function variableSpellings(dialect?: Dialect): string[] {
  return index.spellings(dialect);
}

export function defaultOf<N extends VariableName>(name: N, dialect: Dialect): VariableValue<N> {
  const spec: VariableSpec = variables[name];
  return (spec.defaults?.[dialect] ?? spec.default) as VariableValue<N>;
}

/** What a dialect calls the variable; the canonical name if the dialect lacks it. */
export function nameIn(name: VariableName, dialect: Dialect): string {
  return spellingsIn(name, variables[name], dialect)[0] ?? name;
}

export function typeIn(name: VariableName, dialect: Dialect): VariableType {
  return variables[name].types?.[dialect] ?? variables[name].type;
}

/** The words that a variable takes, without a sort's prefixes; none if it takes free text or a number. */
export function valuesOf(name: VariableName, dialect?: Dialect): string[] {
  const spec: VariableSpec = variables[name];
  const type = dialect ? typeIn(name, dialect) : spec.type;
  if (type === 'boolean') return ['yes', 'no'];
  if (type === 'quadoption') return [...quadoptions];
  const more = dialect ? (spec.moreValues?.[dialect] ?? []) : Object.values(spec.moreValues ?? {}).flat();
  return [...new Set([...(spec.values ?? []), ...more])];
}
