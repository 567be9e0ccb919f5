import type { Analysis } from '../analysis.ts';
import type { Finding, RuleTable } from '../finding.ts';

export const warningRules: RuleTable = {};

/** What loads, but does not do what its author is likely to expect. */
export function surprises(_analysis: Analysis): Finding[] {
  return [];
}
