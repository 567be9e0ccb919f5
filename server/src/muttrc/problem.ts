import type { Range } from '../text/problem.ts';
import type { Place } from './place.ts';

export type Severity = 'error' | 'warning' | 'hint';

/** Its range is in the decoded text of its file. */
export interface ConfigProblem extends Place, Range {
  severity: Severity;
  rule: string;
  message: string;
}

export function formatProblem({
  file,
  line,
  column,
  severity,
  message,
  rule,
}: Omit<ConfigProblem, keyof Range>): string {
  return `${file}:${line}:${column}: ${severity}: ${message} [${rule}]`;
}

const maxQuotedLength = 60;

/** A user's word, fit to appear in a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > maxQuotedLength ? `${text.slice(0, maxQuotedLength)}…` : text);
}
