import type { Severity } from '../muttrc/problem.ts';
import type { SourceFile } from '../muttrc/syntax/source-file.ts';
import type { Range } from '../text/problem.ts';

/** A change to the finding's own file. */
export interface Fix {
  /** As the editor's menu shows it: a capital first, no full stop. */
  title: string;
  edits: { range: Range; text: string }[];
  /** It is offered, but never as the one that an editor applies without asking. */
  isGuess?: boolean;
}

/** Something that the linter has to say about a place. */
export interface Finding {
  file: SourceFile;
  range: Range;
  severity: Severity;
  /** A stable id. */
  rule: string;
  /** The cause and, where there is one, the way out. Lower case first, no full stop. */
  message: string;
  /** The likeliest first. The fix that silences the rule is offered for every finding, and is not listed here. */
  fixes?: Fix[];
}

/** Each rule's id, with one sentence on what it reports. */
export type RuleTable = Record<string, string>;
