// What does nothing in Lurcher, and why. Hover, the notes at start-up and docs/compatibility.md all ask here.
import { actingVariables } from './acting-variables.ts';
import { findColorObject } from './colors.ts';
import type { FunctionEntry } from './function-spec.ts';
import { findVariable } from './variables.ts';

/** The reason for what could have a meaning in an editor, but has not been built. */
export const unbuilt = 'this version does not act on it';

/** Why a variable or colour object, by its canonical name, has no effect; undefined if it acts. */
export function whyNoEffect(kind: 'variable' | 'color', name: string): string | undefined {
  if (kind === 'color') return findColorObject(name)?.spec.inert;
  const spec = findVariable(name)?.spec;
  if (!spec || actingVariables.has(name)) return undefined;
  return spec.inert ?? (spec.readOnly ? undefined : unbuilt);
}

/** The same for a function. Those of the `editor` menu have their code in the line editor, which serves macros. */
export function whyFunctionIdles({ inert, menus }: FunctionEntry, hasCode: boolean): string | undefined {
  return inert ?? (hasCode || Object.keys(menus).join() === 'editor' ? undefined : unbuilt);
}
