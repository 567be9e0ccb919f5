import { basename } from 'node:path';
import type { SourceFile } from '../../muttrc/syntax/source-file.ts';
import type { Range } from '../../text/problem.ts';
import type { Located } from '../analysis.ts';
import type { Finding, Fix } from '../finding.ts';

/** A finding without its id, which comes from the table of rules. */
export type Warning = Omit<Finding, 'rule' | 'severity'>;

export function warning(file: SourceFile, { start, end }: Range, message: string, ...fixes: Fix[]): Warning {
  return { file, range: { start, end }, message, fixes };
}

export function replacing(title: string, { start, end }: Range, text: string): Fix {
  return { title, edits: [{ range: { start, end }, text }] };
}

/** Where a statement is, as a message in the file `from` cites it. */
export function lineOf({ file, command }: Located, from: SourceFile): string {
  const { line } = file.placeOf(command.start);
  return file.name === from.name ? `line ${line}` : `line ${line} of ${basename(file.name)}`;
}
