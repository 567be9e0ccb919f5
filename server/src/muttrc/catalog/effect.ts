// Which variables and colour objects do nothing in Lurcher, and why.
import { actingVariables } from './acting-variables.ts';
import { findColorObject } from './colors.ts';
import { findVariable } from './variables.ts';

const unbuilt = 'this version does not act on it';

/** Why a variable or colour object, by its canonical name, has no effect; undefined if it acts. */
export function whyNoEffect(kind: 'variable' | 'color', name: string): string | undefined {
  if (kind === 'color') return findColorObject(name)?.spec.inert;
  const spec = findVariable(name)?.spec;
  if (!spec || spec.readOnly || actingVariables.has(name)) return undefined;
  return spec.inert ?? unbuilt;
}
