import { findVariable } from '../../muttrc/catalog/variables.ts';
import type { Analysis } from '../analysis.ts';

const secretName = /pass|pw|secret|token|key|auth/i;

/** A URL's `user:password@`. */
export const passwordInUrl = /(?<=:\/\/[^/:\s]*:)\S*(?=@)/g;

/** Whether a user variable may hold a password: by its name, or because a password or a URL is made from it. */
export function isSecret(analysis: Analysis, name: string, seen = new Set<string>()): boolean {
  if (secretName.test(name)) return true;
  if (seen.has(name) || !analysis.config.userVariables.has(name)) return false;
  seen.add(name);
  return analysis.statements.some((statement) =>
    statement.arguments.some(({ role, value, expansions }, index) => {
      if (!expansions.some(({ text }) => text === name)) return false;
      if (value.text.includes('://') || (role === 'command' && secretName.test(value.text))) return true;
      const target = role === 'value' ? statement.arguments[index - 2]?.value.text : undefined;
      return target !== undefined && (findVariable(target)?.spec.secret || isSecret(analysis, target, seen));
    }),
  );
}
